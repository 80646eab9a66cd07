// PUNQ-S3: TNO's readings of pressure, gas and water, and its true case. Water has hardly broken through in the history.

import { join } from 'node:path';
import { rowOf } from '../../core/math/matrix.js';
import { quantileOf } from '../../core/math/statistics.js';
import { curvesOf, indexVectors } from '../../core/model/ensemble.js';
import { FLUID_TOTALS } from '../../core/model/vector-names.js';
import { readCase } from './studies.js';
import { IN_TIME, knownVolumes, readRows, tallyOf, type Trial } from './trial.js';

const DRY = 'WWCT:PRO-1';

/** One truth says little, so it is forecast with several seeds. A hit is a final total within P5–P95. */
export async function punqTrials(data: string): Promise<Trial[]> {
  const forecastCase = await readCase(join(data, 'punq/study.yaml'));
  const truth = (await readRows(join(data, 'punq/truth.csv'))).at(-1)!;
  const { start, dates } = forecastCase.prior;
  return [1, 2, 3, 4, 5].map((seed) => ({
    row: '',
    name: `seed ${seed}`,
    localization: IN_TIME,
    load: () => forecastCase,
    score(forecast) {
      const posterior = forecast(seed);
      const totals = Object.entries(FLUID_TOTALS).map(([fluid, total]) => {
        const [final] = knownVolumes(posterior, total, [start, dates.at(-1)!], [Number(truth[total])]);
        const [low, high] = [0.05, 0.95].map((share) => quantileOf(final.members.toSorted(), share));
        return { ...tallyOf(fluid, [final]), hits: Number(low <= final.truth && final.truth <= high) };
      });
      const cuts = rowOf(curvesOf(posterior, indexVectors(posterior).get(DRY)!), dates.length - 1);
      return [
        ...totals,
        {
          ...tallyOf('cut of a dry well', [{ members: cuts, truth: Number(truth[DRY]) }]),
          cases: 0,
          scale: 1,
        },
      ];
    },
  }));
}
