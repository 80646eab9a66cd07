import { z } from 'zod';
import { autoKeys } from './auto-settings.js';

const length = z.number().positive().optional();

export const inversionSettings = z.strictObject({
  method: z.enum(['auto', 'dsi-esmda', 'dsi', 'es-mda']).default('auto'),
  assimilations: z.union([z.int().min(1), z.array(z.number().positive()).min(1)]).default(4),
  energy: z.number().gt(0).max(1).default(0.99),
  localization: z
    .strictObject({ length, lengthX: length, lengthY: length, angle: z.number().optional(), days: length })
    .optional(),
  ...autoKeys,
});

export type InversionSettings = z.output<typeof inversionSettings>;
