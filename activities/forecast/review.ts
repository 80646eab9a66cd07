import { driftWarnings, scoreDrift } from '../../core/forecast/drift.js';
import type { Observation } from '../../core/model/observations.js';
import { readResults } from '../../core/results/read-results.js';
import type { Drift } from '../../core/results/summary.js';
import type { PriorRef, Review, StudyRef } from '../../workflows/types.js';
import { openStudy } from '../study/open-study.js';
import { forecastKey, loadCase } from './case.js';
import { briefly, deliver, latestUpdate, type Site } from './publish.js';
import type { Update } from './updates.js';

/** Aligns the history with the prior, and finds what is new since the last update and how that forecast fared. */
export async function task(
  job: Site & { study: StudyRef; prior: PriorRef; publish: boolean },
): Promise<Review> {
  const study = await openStudy(job.root, job.study);
  const loaded = await loadCase(study, job.prior.key);
  const last = await latestUpdate(study);
  if (last?.receipt.key === forecastKey(study, job.prior.key, loaded)) {
    return {
      unchanged: await deliver(job, study, last, { publish: job.publish, unchanged: true }),
      warnings: [],
    };
  }
  const drift = last && (await driftSince(last, loaded.observations));
  return { drift, warnings: briefly([...driftWarnings(drift), ...loaded.warnings]) };
}

async function driftSince(
  { folder, receipt }: Update,
  observations: readonly Observation[],
): Promise<Drift | undefined> {
  const seenUntil = new Map(Object.entries(receipt.observedUntil));
  const fresh = observations.filter(({ vector, date }) => date > (seenUntil.get(vector) ?? -Infinity));
  return fresh.length > 0 ? scoreDrift((await readResults(folder)).posterior, fresh) : undefined;
}
