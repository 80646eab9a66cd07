import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { hashFile } from '../../core/hash.js';
import { type History, readHistory } from '../../core/observations/read-history.js';
import { InputError } from '../../core/problems.js';
import { readStudy } from '../../core/study/read-study.js';
import type { Study } from '../../core/study/study.js';
import type { Purpose } from '../../workflows/steps.js';
import type { StudyRef } from '../../workflows/types.js';
import { checkMatching } from '../matching/check.js';
import { underRoot } from '../root.js';
import { keyOf } from '../store/hash.js';
import { Store } from '../store/store.js';
import type { Snapshot } from './open-study.js';
import { checkRequest, type Request } from './request.js';

/** Reads a study and its history, before any simulator starts, and stores them as they are now. */
export async function task(job: {
  root: string;
  input: unknown;
  purpose: Purpose;
}): Promise<Omit<StudyRef, 'queues'>> {
  const root = await realpath(job.root);
  const request = checkRequest(job.input, job.purpose);
  const file = underRoot(root, request.study);
  const priorPath = priorPathOf(request, root, dirname(file));
  // Results get passed around, and a webhook's address can be its password, so the snapshot leaves it out.
  const {
    settings: { webhook, ...settings },
    hash,
  } = await readStudy(file, { ...request, priorPath });
  if (job.purpose === 'validate' && settings.inversion.method === 'es-mda' && !request.methods) {
    const message =
      'es-mda cannot be cross-validated, as each truth would need new simulations. Name another method.';
    throw new InputError({ file, message });
  }

  const unmatchable = job.purpose === 'forecast' ? await checkMatching(settings, dirname(file)) : [];
  if (unmatchable.length > 0) throw new InputError(unmatchable.map((problem) => ({ file, ...problem })));

  const history = await readHistory(settings, dirname(file)).catch((error: unknown) => {
    // A prior can be simulated before there is a history.
    if (job.purpose === 'simulate' && error instanceof InputError) return undefined;
    throw error;
  });
  const snapshot: Snapshot = {
    settings,
    hash,
    grid: await hashGrid(settings, dirname(file)),
    interest: { patterns: settings.vectors, observed: history?.vectors ?? [] },
    history: history && keyOf(history),
    confined: priorPath !== undefined,
  };
  const [store, key] = [new Store(file), keyOf(snapshot)];
  if (history && snapshot.history)
    await store.shelf<History>('history').obtain(snapshot.history, () => history);
  await store.shelf<Snapshot>('study').obtain(key, () => snapshot);
  return {
    path: relative(root, file),
    key,
    name: settings.name ?? '',
    method: settings.inversion.method,
    simulated: settings.prior.adapter !== 'files',
    notifies: webhook !== undefined,
  };
}

async function hashGrid({ prior, inversion }: Study, folder: string): Promise<Snapshot['grid']> {
  if (inversion.method !== 'es-mda' || prior.adapter === 'files' || typeof prior.cells !== 'string')
    return undefined;
  const file = resolve(folder, prior.cells);
  return existsSync(file) ? { [prior.cells]: await hashFile(file) } : undefined;
}

/** The request's `priorPath` as the study would write it. Each file that it matches is checked when it is read. */
function priorPathOf({ priorPath }: Request, root: string, folder: string): string | undefined {
  if (priorPath === undefined) return undefined;
  underRoot(root, priorPath);
  if (/[{(].*(\.\.|[,|]\/)|[{(]\//.test(priorPath)) {
    throw new InputError(
      `priorPath may not hide \`..\` or an absolute path in a pattern. Give a path under ${root}.`,
    );
  }
  return relative(folder, resolve(root, priorPath)) || '.';
}
