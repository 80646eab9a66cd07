import { z } from 'zod';

/** The keys of `inversion` that steer `auto` and the checks around it. */
export const autoKeys = {
  outliers: z
    .enum(['keep', 'drop'])
    .optional()
    .describe('Whether single outliers are set aside. Default: by auto, and not by the named methods.'),
};
