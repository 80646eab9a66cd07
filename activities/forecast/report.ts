import type { Findings, ForecastResult, StudyRef } from '../../workflows/types.js';
import { writeMatchedParameters } from '../matching/write-parameters.js';
import { writeResults } from '../report/write-results.js';
import { type OpenStudy, openStudy } from '../study/open-study.js';
import { loadCase } from './case.js';
import { posteriors } from './posterior.js';
import { deliver, latestUpdate, type Site } from './publish.js';
import { gatherResults } from './results.js';
import { addUpdate, listUpdates, type Update } from './updates.js';

/** Stores the forecast as the study's next update, unless an earlier attempt already has. */
export async function task(
  job: Site & { study: StudyRef; findings: Findings; publish: boolean },
): Promise<ForecastResult> {
  const study = await openStudy(job.root, job.study);
  const latest = await latestUpdate(study);
  const update =
    latest?.receipt.key === job.findings.posterior.key ? latest : await writeUpdate(study, job.findings);
  return deliver(job, study, update, { publish: job.publish, unchanged: false });
}

async function writeUpdate(study: OpenStudy, findings: Findings): Promise<Update> {
  const loaded = await loadCase(study, findings.prior.key);
  const posterior = await posteriors(study).get(findings.posterior.key);
  const observedUntil = Object.fromEntries(loaded.observations.map(({ vector, date }) => [vector, date]));
  const madeFrom = { key: findings.posterior.key, prior: findings.prior.key, observedUntil };
  return addUpdate(study.file, madeFrom, async (folder, number) => {
    if (posterior.design) await writeMatchedParameters(study, posterior.design, folder);
    const earlier = await listUpdates(study.file);
    return writeResults(folder, gatherResults(study, loaded, posterior, findings, { number, earlier }));
  });
}
