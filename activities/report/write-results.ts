import { join } from 'node:path';
import { writeAtomically } from '../../core/atomic.js';
import { digestOf } from '../../core/results/digest.js';
import { RESULT_FILES } from '../../core/results/files.js';
import { forecastCsv } from '../../core/results/forecast-csv.js';
import { posteriorParquet } from '../../core/results/posterior-parquet.js';
import { reportPage } from '../../core/results/report/report.js';
import type { Results, Summary } from '../../core/results/summary.js';
import { sheetsOf } from '../../core/results/workbook/sheets.js';
import { xlsx } from '../../core/results/workbook/xlsx.js';

/** Writes the five result files, each whole or not at all. `summary.json` comes last, and marks the folder as done. */
export async function writeResults(folder: string, results: Results): Promise<Summary> {
  const began = performance.now();
  const digest = digestOf(results);
  await writeAtomically(join(folder, RESULT_FILES.report), reportPage(digest));
  await writeAtomically(join(folder, RESULT_FILES.forecast), forecastCsv(digest.prior, digest.statistics));
  await writeAtomically(join(folder, RESULT_FILES.workbook), xlsx(sheetsOf(digest)));
  await writeAtomically(join(folder, RESULT_FILES.posterior), posteriorParquet(digest.posterior));

  const seconds = { ...digest.summary.seconds, report: (performance.now() - began) / 1000 };
  const summary = { ...digest.summary, seconds };
  await writeAtomically(join(folder, RESULT_FILES.summary), `${JSON.stringify(summary, null, 2)}\n`);
  return summary;
}
