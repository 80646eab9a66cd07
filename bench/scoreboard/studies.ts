import { dirname, join } from 'node:path';
import { packagePath } from '../../core/base/package.js';
import type { ForecastCase } from '../../core/forecast/case.js';
import { alignHistory } from '../../core/inputs/observations/alignment/align.js';
import { readHistory } from '../../core/inputs/observations/read-history.js';
import { assemblePrior } from '../../core/inputs/prior/assemble.js';
import { readPrior } from '../../core/inputs/prior/read-prior.js';
import { takeRows } from '../../core/math/matrix.js';
import type { Prior } from '../../core/model/ensemble.js';
import { vectorsToRead } from '../../core/model/selection.js';
import { withTotals } from '../../core/model/totals.js';
import type { Localization } from '../../core/study/inversion-settings.js';
import type { ObservationSettings } from '../../core/study/observation-settings.js';
import { readStudy } from '../../core/study/read-study.js';
import { simulateMember } from '../../examples/waterflood/simulator/simulate.js';
import { DEPLETION_ERRORS, depletionCase } from './depletion.js';
import type { ErrorRules } from './errors.js';

/** A study with what the benchmark needs beside it. */
export interface Subject {
  forecastCase: ForecastCase;
  errors: ErrorRules;
  localization: Localization;
}

const wellRates = (least: number): ErrorRules =>
  Object.fromEntries(['WOPR', 'WWPR', 'WWIR'].map((keyword) => [keyword, { share: 0.1, least }]));

/** Each loads a study. `data` is the folder of the ensembles that do not ship with the project. */
export const SUBJECTS: Record<string, (data: string) => Promise<Subject>> = {
  example: async () => ({
    forecastCase: await readCase(packagePath('examples/waterflood/study.yaml')),
    errors: wellRates(5),
    localization: { length: 750, days: 3000 },
  }),
  depletion: async () => ({
    forecastCase: depletionCase({ members: 150 }),
    errors: DEPLETION_ERRORS,
    localization: { length: 2000, days: 3000 },
  }),
  egg: async (data) => ({
    forecastCase: await readCase(join(data, 'egg/study.yaml')),
    errors: wellRates(1),
    localization: { length: 400, days: 3000 },
  }),
  field25: async (data) => ({
    forecastCase: await readCase(join(data, 'field25/study.yaml')),
    errors: wellRates(10),
    localization: { length: 2000, days: 6000 },
  }),
};

export async function readCase(file: string): Promise<ForecastCase> {
  return (await caseReader(file))({});
}

/** Reads a study's prior once, and gives its case for any other keys under `observations`. */
export async function caseReader(
  file: string,
): Promise<(keys: Partial<ObservationSettings>) => Promise<ForecastCase>> {
  const { settings } = await readStudy(file);
  const folder = dirname(file);
  const observed = (await readHistory(settings, folder)).vectors;
  const select = vectorsToRead({ patterns: settings.vectors, observed });
  const read: Prior =
    settings.prior.adapter === 'files' && 'path' in settings.prior
      ? await readPrior(settings.prior, { folder, select })
      : { ...simulateExample(), inputs: {} };
  const prior = withTotals(read.ensemble).ensemble;
  return async (keys) => {
    const study = { ...settings, observations: { ...settings.observations, ...keys } };
    const { observations, wells } = alignHistory(await readHistory(study, folder), read, study);
    return { prior, observations, wells };
  };
}

function simulateExample(): Omit<Prior, 'inputs'> {
  const runs = Array.from({ length: 100 }, (_, member) => ({ member, run: simulateMember(member) }));
  return assemblePrior(runs, { minMembers: runs.length });
}

/** As if the simulator had reported, and the field been measured, every third month. */
export function quarterly({ prior, observations, wells }: ForecastCase): ForecastCase {
  const kept = [...prior.dates.keys()].filter((t) => t % 3 === 2);
  const dates = kept.map((t) => prior.dates[t]);
  const rows = prior.vectors.flatMap((_, vector) => kept.map((t) => vector * prior.dates.length + t));
  return {
    prior: { ...prior, dates, values: takeRows(prior.values, rows) },
    observations: observations.filter(({ date }) => dates.includes(date)),
    wells,
  };
}
