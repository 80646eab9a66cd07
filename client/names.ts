import { createHash } from 'node:crypto';

/** A readable ID that belongs to one study. It is short, since the IDs of child workflows extend it. */
export function idFor(prefix: string, study: string): string {
  const words = study.replace(/\.ya?ml$/i, '').replace(/[^\w.]+/g, '-');
  return `${prefix}-${words.slice(-60)}-${createHash('sha256').update(study).digest('hex').slice(0, 6)}`;
}

/** A study's path for the Temporal UI, which reads labels as Markdown. */
export function labelFor(study: string): string {
  return `\`${study.replace(/[`\p{Cc}]/gu, ' ').slice(-80)}\``;
}
