import { z } from 'zod';

const damping = z.number().min(0).max(1000).default(0);
const memory = z.union([z.number().positive(), z.literal('all')]).default('all');

/** All that `auto` chooses. The defaults make one plain Kalman update. */
const pinSettings = z.strictObject({
  reach: z
    .union([z.number().min(0), z.literal('field')])
    .default('field')
    .describe("The distance, in well spacings, over which the weight of other wells' data falls by e."),
  nearness: z
    .enum(['map', 'correlation'])
    .default('map')
    .describe("What tells the distance. Wells with no position always go by the prior's correlations."),
  transform: z
    .enum(['none', 'sqrt', 'log'])
    .default('none')
    .describe(
      'For pressures, and other vectors that are no flows and never negative. Flows are always on logarithms.',
    ),
  damping: damping.describe("The share of a datum's prior spread that is added to its error."),
  memory: memory.describe('The age, in days, over which the weight of an observation falls by e.'),
  fieldDamping: damping.describe('As damping, for the forecast of the field as a whole.'),
  fieldMemory: memory.describe('As memory, for the forecast of the field as a whole.'),
});

export type Pin = z.output<typeof pinSettings>;

/** The keys of `inversion` that steer `auto` and the checks around it. */
export const autoKeys = {
  pin: pinSettings
    .optional()
    .describe('For auto: skips the choice. Copy it from choice.pin in summary.json. Default: auto chooses.'),
  discrepancy: z
    .enum(['learn', 'none'])
    .optional()
    .describe(
      "For auto: learn finds in the history how far the field departs from its simulator, and how its wells stop. none gives the reservoir's band alone. Default: learn.",
    ),
  outliers: z
    .enum(['keep', 'drop'])
    .optional()
    .describe('Whether single outliers are set aside. Default: by auto, and not by the named methods.'),
};
