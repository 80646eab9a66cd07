import { z } from 'zod';
import { toDigits } from '../base/figures.js';
import { autoKeys, type Pin } from './auto-settings.js';
import type { InversionOptions } from './inversion-options.js';

const DEFAULT_ASSIMILATIONS = 4;
/** Published lists, such as 9.333, 7, 4 and 2, are rounded. */
const INFLATION_ROUNDING = 1e-3;

/** Settings travel as JSON, which has no infinity. */
const finite = (value: unknown): unknown => (value === Infinity ? Number.MAX_VALUE : value);
const length = (meaning: string): z.ZodOptional<z.ZodType<number>> =>
  z.preprocess(finite, z.number().positive()).optional().describe(meaning);

const localizationKeys = z.strictObject({
  length: length(
    'The critical length, in the unit of the well positions. The taper is 0.21 there, and 0 at twice it. Default: no taper in space.',
  ),
  lengthX: length(
    'In place of length: the critical length along the direction that angle gives. Default: length.',
  ),
  lengthY: length('In place of length: the critical length across that direction. Default: length.'),
  angle: z.number().optional().describe('Where lengthX points, in degrees clockwise from +x. Default: 0.'),
  days: length('The critical time, in days. Default: no taper in time.'),
});

export type Localization = z.output<typeof localizationKeys>;

const keys = z.strictObject({
  method: z
    .enum(['auto', 'dsi-esmda', 'dsi', 'es-mda'])
    .default('auto')
    .describe("auto chooses by cross-validation. The others are the paper's methods."),
  assimilations: z
    .union([z.int().min(1).max(1000), z.array(z.number().positive()).min(1).max(1000)])
    .default(DEFAULT_ASSIMILATIONS)
    .describe(
      'How many times the history is assimilated, or the inflation factors, whose reciprocals sum to 1.',
    ),
  energy: z
    .number()
    .gt(0)
    .max(1)
    .default(0.99)
    .describe('The share of the sum of singular values that is kept.'),
  localization: localizationKeys
    .check(reporting(localizationFaults))
    .optional()
    .describe('Tapers the gain by distance, by time or by both. Default: none.'),
  exact: z
    .boolean()
    .optional()
    .describe(
      'For dsi-esmda and dsi: double precision and the whole taper, however large the study. Default: false.',
    ),
  update: z
    .enum(['data', 'coefficients'])
    .optional()
    .describe('For dsi-esmda: what is updated, the data (default) or their PCA coefficients.'),
  members: z
    .int()
    .min(2)
    .optional()
    .describe(
      'For dsi and coefficients: how many posterior members are drawn. Default: as many as the prior has.',
    ),
  scaling: z
    .enum(['none', 'errors'])
    .optional()
    .describe(
      'For dsi and coefficients: whether data are divided by their errors before the PCA. Default: only if the PCA would otherwise lose a vector.',
    ),
  transform: z
    .enum(['histogram', 'none'])
    .optional()
    .describe("For dsi and coefficients: histogram (default) gives each datum the prior's distribution."),
  gradient: z
    .enum(['exact', 'approximate', 'numerical'])
    .optional()
    .describe('For dsi: exact (default), approximate (it ignores the transform) or numerical (very slow).'),
  iterations: z.int().min(1).optional().describe('For dsi: the most L-BFGS iterations. Default: 500.'),
  ...autoKeys,
} satisfies Record<keyof InversionOptions, z.ZodType>);

export type InversionSettings = z.output<typeof keys>;

export const inversionSettings = keys.check(reporting(inflationFaults), reporting(misplacedKeys));

/** The inflation α of each assimilation. */
export function inflationsOf(assimilations: number | readonly number[]): readonly number[] {
  return typeof assimilations === 'number' ? Array<number>(assimilations).fill(assimilations) : assimilations;
}

/** Whether the method draws new members from a PCA of the prior. */
export function usesPca({ method, update }: InversionSettings): boolean {
  return method === 'dsi' || (method === 'dsi-esmda' && update === 'coefficients');
}

/** Whether the method learns how the field differs from its simulator. */
export function learnsDiscrepancy({ method, discrepancy }: InversionSettings): boolean {
  return method === 'auto' && discrepancy !== 'none';
}

/** `auto` with its update alone, on every reading. Without a pin, that is one plain Kalman update. */
export function reservoirAlone(pin: Partial<Pin> = {}): InversionSettings {
  return inversionSettings.parse({ pin, discrepancy: 'none', outliers: 'keep' });
}

/** A key, or none for the whole section, and what is wrong with it. */
type Fault = [key: string | undefined, message: string];

function reporting<Value>(find: (value: Value) => Fault[]): (context: z.core.ParsePayload<Value>) => void {
  return ({ value, issues }) => {
    if (issues.length > 0) return;
    for (const [key, message] of find(value)) {
      issues.push({ code: 'custom', input: value, path: key ? [key] : [], message });
    }
  };
}

function localizationFaults({ length, lengthX, lengthY, angle, days }: Localization): Fault[] {
  if (length && (lengthX || lengthY)) return [['length', 'cannot go with lengthX or lengthY. Keep one form']];
  if (lengthX && !lengthY) return [['lengthX', 'needs lengthY too. For a round taper, write length']];
  if (lengthY && !lengthX) return [['lengthY', 'needs lengthX too. For a round taper, write length']];
  if (angle && !lengthX)
    return [['angle', 'needs lengthX and lengthY, since a round taper has no direction']];
  if (!length && !lengthX && !days)
    return [[undefined, 'needs length, days or both. For none, leave it out']];
  return [];
}

function inflationFaults({ assimilations }: InversionSettings): Fault[] {
  const inflations = inflationsOf(assimilations);
  const sum = inflations.reduce((total, inflation) => total + 1 / inflation, 0);
  if (Math.abs(sum - 1) <= INFLATION_ROUNDING) return [];
  const rescaled = inflations.map((inflation) => toDigits(inflation * sum, 5)).join(', ');
  return [
    [
      'assimilations',
      `must have reciprocals that sum to 1, not ${toDigits(sum, 5)}. Rescaled, they are [${rescaled}]`,
    ],
  ];
}

function misplacedKeys(settings: InversionSettings): Fault[] {
  const { method, assimilations } = settings;
  const pca = usesPca(settings);
  const pcaOnly = 'applies only to method dsi, and to dsi-esmda with update: coefficients';
  const rules: [keyof InversionSettings, allowed: boolean, otherwise: string][] = [
    [
      'assimilations',
      method !== 'dsi' || assimilations === DEFAULT_ASSIMILATIONS,
      'does not apply to method dsi',
    ],
    // Those who try dsi on a localized study get a warning instead.
    [
      'localization',
      settings.update !== 'coefficients',
      'does not apply to PCA coefficients, which have no place or date',
    ],
    ['pin', method === 'auto', 'applies only to method auto'],
    ['discrepancy', method === 'auto', 'applies only to method auto'],
    ['exact', method === 'dsi-esmda' || method === 'dsi', 'applies only to methods dsi-esmda and dsi'],
    ['update', method === 'dsi-esmda', 'applies only to method dsi-esmda'],
    ['members', pca, pcaOnly],
    ['scaling', pca, pcaOnly],
    ['transform', pca, pcaOnly],
    ['gradient', method === 'dsi', 'applies only to method dsi'],
    ['iterations', method === 'dsi', 'applies only to method dsi'],
  ];
  return rules
    .filter(([key, allowed]) => !allowed && settings[key] !== undefined)
    .map(([key, , otherwise]) => [key, `${otherwise}. Remove it, or change the method`]);
}
