import { realpath } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import type { ForecastResult } from '../../workflows/types.js';
import type { OpenStudy } from '../study/open-study.js';
import { copyResults, isIntact, listUpdates, type Update } from './updates.js';

/** The part of the worker's settings that a thread needs. */
export interface Site {
  root: string;
  reportUrl?: string;
}

/** The study's latest update, if it is whole. */
export async function latestUpdate(study: OpenStudy): Promise<Update | undefined> {
  const latest = (await listUpdates(study.file)).at(-1);
  return latest && (await isIntact(latest)) ? latest : undefined;
}

/** Gives an update to whoever asked: as the workflow's result and, with `publish`, in `results/`. */
export async function deliver(
  { root, reportUrl }: Site,
  study: OpenStudy,
  { folder, number, summary }: Update,
  { publish, unchanged }: { publish: boolean; unchanged: boolean },
): Promise<ForecastResult> {
  if (publish) await copyResults(folder, join(study.folder, 'results'));
  const results = relative(await realpath(root), folder);
  const report = join(results, 'report.html');
  const { name, method, historyEnd, headline, mismatch, drift, warnings } = summary;
  return {
    name,
    results,
    report: reportUrl ? reportUrl + report.split(sep).map(encodeURIComponent).join('/') : report,
    update: number,
    unchanged,
    method,
    historyEnd,
    headline,
    mismatch,
    drift,
    warnings: briefly(warnings),
  };
}

/** Payloads are limited in size, and `summary.json` has all the warnings in full. */
export function briefly(warnings: ForecastResult['warnings']): ForecastResult['warnings'] {
  return warnings.slice(0, 100).map(({ code, message }) => ({ code, message: message.slice(0, 2000) }));
}
