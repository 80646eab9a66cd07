// What the Temporal UI shows of a workflow, in Markdown.
import type { Warning } from '../core/problems.js';
import type { ForecastResult, Progress } from './types.js';

/** Users' text as Markdown that shows just that text. The UI honours entities, but not every backslash. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ').replace(/[!-&(-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function progressDetails({ label, simulation, warnings }: Progress): string {
  const parts = [`**${plain(label)}**`];
  if (simulation) {
    const { done, total, running, failed, secondsLeft } = simulation;
    const left = secondsLeft === undefined ? '' : `, about ${Math.ceil(secondsLeft / 60)} min left`;
    parts.push(`${done} of ${total} members done, ${running} running, ${failed} failed${left}`);
  }
  return [...parts, ...warningList(warnings)].join('\n\n');
}

export function resultDetails(result: ForecastResult): string {
  const state = result.unchanged
    ? `Nothing changed since update ${result.update}`
    : `Update ${result.update}`;
  const rows = result.headline.map(({ vector, unit, date, cumulative: { posterior } }) => {
    const figures = [posterior.q10, posterior.q50, posterior.q90].map(rounded);
    return tableRow([plain(vector), plain(unit ?? ''), date, ...figures]);
  });
  const head = [
    tableRow(['Total', 'Unit', 'By', 'P90 (low)', 'P50', 'P10 (high)']),
    '|---|---|---|--:|--:|--:|',
  ];
  return [
    `**${plain(result.name)}**: ${state}, by ${result.method}, on the history up to ${result.historyEnd}.`,
    /^https?:\/\//.test(result.report)
      ? `[Open the report](<${result.report}>)`
      : `Report: ${plain(result.report)}`,
    ...(rows.length > 0 ? [[...head, ...rows].join('\n')] : []),
    `Mismatch: ${rounded(result.mismatch.prior)} in the prior, ${rounded(result.mismatch.posterior)} in the posterior.`,
    ...warningList(result.warnings),
  ].join('\n\n');
}

/** The UI gives cells no padding of their own. */
function tableRow(cells: readonly string[]): string {
  return `|${cells.map((cell) => ` &#8195;${cell} |`).join('')}`;
}

function warningList(warnings: readonly Warning[]): string[] {
  return warnings.length > 0
    ? ['Warnings:', warnings.map(({ message }) => `- ${plain(message)}`).join('\n')]
    : [];
}

function rounded(value: number): string {
  return Number(value.toPrecision(4)).toLocaleString('en-US', { maximumSignificantDigits: 4 });
}
