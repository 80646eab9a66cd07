import { dirname } from 'node:path';
import type { Interest } from '../../core/forecast/selection.js';
import type { Prior } from '../../core/model/prior.js';
import type { Study } from '../../core/study/study.js';
import type { StudyRef } from '../../workflows/types.js';
import { underRoot } from '../root.js';
import { type Shelf, Store } from '../store/store.js';

/** A study as it was when its workflow began, so that editing it meanwhile changes no running step. */
export interface Snapshot {
  settings: Study;
  /** Gives `vectorsToRead`. */
  interest: Interest;
  /** The key of its observations and wells. A study that is only simulated needs none. */
  history?: string;
  /** SHA-256 of the study file. */
  hash: string;
  /** SHA-256 of the grid that localizes `es-mda`, which is part of neither the prior nor the history. */
  grid?: Record<string, string>;
  /** The prior's path came with the workflow's input, so every file of it must lie under the worker's root. */
  confined: boolean;
}

export interface OpenStudy extends Snapshot {
  file: string;
  /** What the study's paths are relative to. */
  folder: string;
  store: Store;
  priors: Shelf<Prior>;
}

/** Where every activity starts: from a reference, which is untrusted, to the study and its store. */
export async function openStudy(root: string, { path, key }: StudyRef): Promise<OpenStudy> {
  const file = underRoot(root, path);
  const store = new Store(file);
  const snapshot = await store.shelf<Snapshot>('study').get(key);
  return { ...snapshot, file, folder: dirname(file), store, priors: store.shelf('prior') };
}
