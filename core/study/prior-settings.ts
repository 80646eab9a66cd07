import { z } from 'zod';
import { duration, minMembers, path } from './fields.js';

const filesPrior = z.strictObject({
  adapter: z.literal('files').default('files'),
  path: path.describe('Summary files, as a pattern such as realization-*/iter-0/*.SMSPEC, or one table.'),
  ensemble: z.string().optional().describe("Which ensemble of a table's ENSEMBLE column to take."),
  minMembers,
});

const commandPrior = z.strictObject({
  adapter: z.literal('command'),
  command: z.array(z.string()).min(1).describe("The program and its arguments, run in the member's folder."),
  output: path.describe('The summary or table that the program writes.'),
  members: z.int().min(2),
  timeout: duration.optional(),
  minMembers,
});

export const priorSettings = z.discriminatedUnion('adapter', [filesPrior, commandPrior]);

export type PriorSettings = z.output<typeof priorSettings>;
