import { z } from 'zod';
import { date, path } from './fields.js';

const errorModel = z.strictObject({
  relative: z.number().min(0).optional().describe('As a share of the value.'),
  minimum: z.number().min(0).optional().describe("In the value's unit."),
});

export const observationSettings = z.strictObject({
  path: z.union([path, z.array(path).min(1)]),
  until: date.optional().describe('The last date to use. Default: all.'),
  error: errorModel.optional().describe('One standard deviation, where the file gives none.'),
  modelError: errorModel.optional().describe('Added to the measurement error, in variance.'),
  correlation: z
    .strictObject({ days: z.number().positive() })
    .optional()
    .describe("Correlates each vector's errors in time, by exp(−Δt / days)."),
});

export const wellSettings = path.describe('A table with the columns WELL, X and Y.');

/** How the study's tables write dates and numbers, where a file does not show it. */
export const tableSettings = z.strictObject({
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
  decimal: z.enum(['.', ',']).optional(),
});

export type ObservationSettings = z.output<typeof observationSettings>;
export type WellSettings = z.output<typeof wellSettings>;
export type TableSettings = z.output<typeof tableSettings>;
