import { join, relative, sep } from 'node:path';
import { listUpdates, type Update } from '../../activities/forecast/updates.js';
import { findStudies } from './studies.js';

/** The files that may be served, with their media types. */
export const RESULT_FILES: ReadonlyMap<string, string> = new Map([
  ['report.html', 'text/html; charset=utf-8'],
  ['forecast.xlsx', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'],
  ['forecast.csv', 'text/csv; charset=utf-8'],
  ['posterior.parquet', 'application/vnd.apache.parquet'],
  ['summary.json', 'application/json'],
]);

const STYLE = `
  :root { color-scheme: light dark }
  body { font: 16px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
  h2 { margin: 2rem 0 0; overflow-wrap: anywhere }
  code { user-select: all; background: #8882; padding: 0.1rem 0.3rem }
  section { overflow-x: auto }
  table { border-collapse: collapse; width: 100% }
  th, td { text-align: left; padding: 0.3rem 1rem 0.3rem 0; border-bottom: 1px solid #8884; vertical-align: top }
  td:not(:last-child) { white-space: nowrap }
  td a { margin-right: 0.5rem }`;

const text = (value: string | number): string =>
  String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The studies under a root, each with the input that starts it and its updates, the latest first. */
export async function indexPage(root: string, startUrl?: string): Promise<string> {
  const sections = await Promise.all((await findStudies(root)).map((study) => section(root, study)));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Forecasts</title>
<style>${STYLE}</style>
<h1>Forecasts</h1>
${startUrl ? `<p><a href="${text(startUrl)}">Start a forecast</a>, and paste a study's input into the form.</p>` : ''}
${sections.join('\n') || '<p>There is no study here yet. <code>dsi init</code> writes one.</p>'}
</html>`;
}

async function section(root: string, study: string): Promise<string> {
  const updates = await listUpdates(join(root, study)).catch(() => []);
  const rows = updates.toReversed().map((update) => row(root, update));
  const header = ['Update', 'Made (UTC)', 'History to', 'Method', 'Warnings', 'Results'];
  const table = `<table><tr><th>${header.join('</th><th>')}</th></tr>${rows.join('\n')}</table>`;
  return `<section><h2>${text(study)}</h2>
<p>Input: <code>${text(JSON.stringify({ study }))}</code></p>
${rows.length > 0 ? table : '<p>No forecast yet.</p>'}</section>`;
}

function row(root: string, { number, folder, summary }: Update): string {
  const base = relative(root, folder).split(sep).map(encodeURIComponent).join('/');
  const links = [...RESULT_FILES.keys()].map((name) => `<a href="${text(base)}/${name}">${name}</a>`);
  const made = summary.createdAt.slice(0, 16).replace('T', ' ');
  const facts = [number, made, summary.historyEnd, summary.method, summary.warnings.length];
  return `<tr><td>${[...facts.map(text), links.join(' ')].join('</td><td>')}</td></tr>`;
}
