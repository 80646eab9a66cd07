// Publishes the study's schema as JSON Schema, for editors.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { studySchema } from '../../dist/core/study/study.js';

// Draft 7 is the newest that every YAML editor reads.
const schema = z.toJSONSchema(studySchema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
writeFileSync(
  'study.schema.json',
  `${JSON.stringify({ ...schema, title: 'reservoir-dsi study' }, undefined, 2)}\n`,
);
