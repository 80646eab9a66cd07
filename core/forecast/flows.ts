/** A produced or injected fluid's rate or total, taken apart: `WOPR:P1` is the `OP` rate of well `P1`. */
export interface Flow {
  scope: 'F' | 'G' | 'W';
  /** The fluid and its direction, such as `OP` or `WI`. */
  stream: string;
  measure: 'R' | 'T';
  /** `:P1`, or empty for the field. */
  owner: string;
}

export function parseFlow(name: string): Flow | undefined {
  const match = /^(?:(F)([OWGLV][PI])([RT])()|([GW])([OWGLV][PI])([RT])(:.+))$/s.exec(name);
  if (!match) return undefined;
  const [scope, stream, measure, owner] = match[1] ? match.slice(1, 5) : match.slice(5);
  return { scope, stream, measure, owner } as Flow;
}

export function flowName({ scope, stream, measure, owner }: Flow): string {
  return `${scope}${stream}${measure}${owner}`;
}
