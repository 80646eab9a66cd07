import type { Digest } from '../digest.js';
import { CONVENTION } from '../labels.js';
import { html } from './html.js';

export function reportPage({ summary }: Digest): string {
  const rows = summary.headline.map(
    ({ vector, cumulative: { posterior } }) =>
      html`<p>${vector}: ${posterior.q10}, ${posterior.q50}, ${posterior.q90}</p>`,
  );
  return html`<!doctype html><meta charset="utf-8" /><title>${summary.name}</title>
    <h1>${summary.name}</h1>
    ${rows}
    <p>${CONVENTION}</p>`.markup;
}
