import type { Backend } from '../linalg/backend.js';
import { type Precision, rowOf } from '../linalg/matrix.js';
import { InputError } from '../problems.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { varianceOf } from './anomalies.js';
import type { Update } from './gain.js';
import type { Likelihood } from './likelihood.js';
import { spanOf } from './localization/clusters.js';
import { denseUpdate } from './localization/dense-update.js';
import { separableUpdates } from './localization/separable-update.js';
import { separate } from './localization/separation.js';
import { mapSites } from './localization/sites.js';
import { gaspariCohn, scalePoints, takePoints, type Taper } from './localization/taper.js';
import type { Problem } from './problem.js';

/** A step with fewer operations takes some hundredths of a second, and is not worth any approximation. */
const FEW_FLOPS = 2e9;
/** Past this ratio of spread to error, the rounding of single precision would show in the posterior. */
const MOST_SPREAD_FOR_SINGLE = 300;
const SAMPLED_MEMBERS = 32;
/** The separable update spends more of its time outside the products. */
const SEPARABLE_OVERHEAD = 1.2;
/** The first step moves the ensemble furthest, so an error in its taper counts most. */
const FIRST_STEP_STRICTNESS = 4;

export interface Plan {
  precision: Precision;
  /** The update of each step, where the last serves all further steps. Absent where nothing is tapered. */
  localized?: readonly Update[];
}

/** Chooses the cheapest way to carry out DSI-ESMDA that gives its answer. */
export function plan(
  problem: Problem,
  likelihood: Likelihood,
  settings: InversionSettings,
  backend: Backend,
): Plan {
  const { rows, columns: members } = problem.prior;
  const taper = taperOf(problem, likelihood, settings);
  const dense = taper && denseUpdate(taper, backend);
  const flops = dense?.flops(members) ?? 2 * rows * members * Math.min(members, likelihood.count);
  if (settings.exact || flops < FEW_FLOPS) return { precision: 'double', localized: dense && [dense.apply] };

  const precision = spreadOverError(problem, likelihood) < MOST_SPREAD_FOR_SINGLE ? 'single' : 'double';
  if (!taper || !dense) return { precision };
  const map = mapSites(taper);
  const [first, later] = [FIRST_STEP_STRICTNESS, 1].map((strictness) =>
    separate(taper, map, members, strictness, backend),
  );
  const separable = first && later && SEPARABLE_OVERHEAD * later.flops < flops;
  return { precision, localized: separable ? separableUpdates([first, later], backend) : [dense.apply] };
}

/** Nothing if there is no localization, or if its lengths are so long that the taper is 1 everywhere. */
function taperOf(
  { layout }: Problem,
  likelihood: Likelihood,
  { localization }: InversionSettings,
): Taper | undefined {
  if (!localization) return undefined;
  if (!layout) throw new InputError('Localization needs the layout of the data.');
  const rows = scalePoints(layout, localization);
  const observations = scalePoints(
    { ...takePoints(layout, likelihood.rows), days: likelihood.days },
    localization,
  );
  const placed = (values: Float64Array): Float64Array => values.filter((value) => !Number.isNaN(value));
  const widths = [placed(rows.x), placed(rows.y), Float64Array.from([...rows.days, ...observations.days])]
    .map((values) => spanOf(values))
    .map(({ low, high }) => Math.max(0, high - low));
  return gaspariCohn(Math.hypot(...widths)) > 1 - 1e-10 ? undefined : { rows, observations };
}

/** Roughly the prior's standard deviation in units of σ, as a root mean square over the observations. */
function spreadOverError({ prior }: Problem, { rows, errors, count }: Likelihood): number {
  const variance = (i: number): number => varianceOf(rowOf(prior, rows[i]).subarray(0, SAMPLED_MEMBERS));
  return Math.sqrt(errors.reduce((sum, error, i) => sum + variance(i) / error ** 2, 0) / count);
}
