// How far the seed alone moves the answer, on Volve's wells with 50 members.

import { join } from 'node:path';
import { remainingVolumes } from '../../core/decisions/fluids.js';
import { meanOf, quantilesOf, varianceOf } from '../../core/math/statistics.js';
import { indexVectors } from '../../core/model/ensemble.js';
import { historyEnd } from '../../core/model/observations.js';
import { caseReader } from './studies.js';
import { IN_TIME, type Trial } from './trial.js';

const SEEDS = 10;

/** Its error is the standard deviation of the remaining oil's P90 over the seeds, as a share of their mean. */
export async function seedTrials(data: string): Promise<Trial[]> {
  const read = await caseReader(join(data, '../cases/workover/study.yaml'));
  const forecastCase = await read({ until: '2014-11-30' });
  const [total, today] = [
    indexVectors(forecastCase.prior).get('FOPT')!,
    historyEnd(forecastCase.observations),
  ];
  const score: Trial['score'] = (forecast) => {
    const lows = new Float64Array(SEEDS).map(
      (_, k) => quantilesOf(remainingVolumes(forecast(k + 1), total, today)).q10,
    );
    return [{ measure: 'P90', hits: 0, cases: 0, miss: Math.sqrt(varianceOf(lows)), scale: meanOf(lows) }];
  };
  return [{ row: '', name: 'Volve', localization: IN_TIME, load: () => forecastCase, score }];
}
