import { isAbsolute, relative } from 'node:path';
import { distance } from 'fastest-levenshtein';

/** A fault in the user's input: where it is, what is wrong and how to mend it. */
export interface InputProblem {
  file?: string;
  line?: number;
  message: string;
}

/** Something that the user should know, though the run goes on. */
export interface Warning {
  /** Stable and in kebab case, for scripts. */
  code: string;
  message: string;
}

const MOST_PROBLEMS_SHOWN = 25;

/** Bad input. It is never retried, and it ends a command with status 2 and no stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly InputProblem[];

  constructor(problems: string | InputProblem | readonly InputProblem[]) {
    const list = typeof problems === 'string' ? [{ message: problems }] : [problems].flat();
    super(describeProblems(list));
    this.problems = list;
  }
}

/** `file:line: message`, with the file relative to `base` where it lies below it. */
export function describeProblem({ file, line, message }: InputProblem, base?: string): string {
  if (file === undefined) return message;
  const short = base !== undefined && isAbsolute(file) ? relative(base, file) : file;
  const shown = short === '' || short.startsWith('..') ? file : short;
  return `${shown}${line === undefined ? '' : `:${line}`}: ${message}`;
}

/** One line per problem, cut short where there are too many to read. */
export function describeProblems(problems: readonly InputProblem[], base?: string): string {
  const lines = problems.slice(0, MOST_PROBLEMS_SHOWN).map((problem) => describeProblem(problem, base));
  const more = problems.length - lines.length;
  return [...lines, ...(more > 0 ? [`… and ${more} more. \`dsi check\` lists them all.`] : [])].join('\n');
}

/** ` Did you mean X?` for the nearest candidate, or nothing where none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  let nearest: string | undefined;
  let limit = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < limit && edits < name.length) [nearest, limit] = [candidate, edits];
  }
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}

/** The first few names, and how many more there are. */
export function listSome(names: readonly (string | number)[], most = 5): string {
  const more = names.length - most;
  return names.slice(0, most).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
