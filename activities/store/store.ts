import { existsSync, statSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/base/errors.js';
import { pathsIn, unlessAbsent } from '../../core/base/files.js';
import { keyOf } from '../../core/base/hash.js';
import { ArtifactLost } from '../runtime/failures.js';
import { readArtifact, writeArtifact } from './artifact-file.js';

const KEY = /^[0-9a-f]{64}$/;

/** The artifacts of one kind, each named by the key of what made it. They hold JSON values and typed arrays. */
export class Artifacts<Value extends object> {
  constructor(readonly folder: string) {}

  fileOf(key: string): string {
    // Keys pass through workflow input, so they must never be able to name another path.
    if (!KEY.test(key)) throw new InputError(`${JSON.stringify(key)} is not a key of the store.`);
    return join(this.folder, key);
  }

  /** Whether an artifact is there, without reading it. It may yet turn out to be damaged. */
  has(key: string): boolean {
    return existsSync(this.fileOf(key));
  }

  /** Names an artifact's file as it is now, and changes when that is written again. */
  stampOf(key: string): string | undefined {
    const file = this.fileOf(key);
    const status = statSync(file, { throwIfNoEntry: false });
    return status && `${file} ${status.ino} ${status.size} ${status.mtimeMs}`;
  }

  /** Their keys, the oldest first. */
  async list(): Promise<string[]> {
    const files = (await pathsIn(this.folder)).filter((file) => KEY.test(basename(file)));
    // Another run may remove one meanwhile.
    const found = await Promise.all(files.map((file) => stat(file).catch(unlessAbsent(undefined))));
    const times = found.flatMap((status, k) => (status ? { file: files[k], time: status.mtimeMs } : []));
    return times.sort((a, b) => a.time - b.time).map(({ file }) => basename(file));
  }

  async delete(key: string): Promise<void> {
    await rm(this.fileOf(key), { recursive: true, force: true });
  }

  /** The artifact, unless it is absent or damaged. */
  async find(key: string): Promise<Value | undefined> {
    return (await readArtifact(this.fileOf(key))) as Value | undefined;
  }

  async get(key: string): Promise<Value> {
    const value = await this.find(key);
    if (value) return value;
    throw new ArtifactLost(`${this.fileOf(key)} is missing or damaged. Run the study again to rebuild it.`);
  }

  async put(key: string, value: Value): Promise<void> {
    await writeArtifact(this.fileOf(key), value);
  }

  /** The artifact, made and stored first unless a sound one is there. Retry, resume and cache are all this. */
  async obtain(key: string, make: () => Value | Promise<Value>): Promise<Value> {
    const found = await this.find(key);
    if (found) return found;
    const made = await make();
    await this.put(key, made);
    return made;
  }
}

/** Steps between a prior and its results. Results stand on their own, and a later run remakes what it needs. */
export const INTERMEDIATE_KINDS = [
  'reading',
  'history',
  'case',
  'calibration',
  'posterior',
  'scenarios',
  'back-test',
  'validation',
  'match',
  'design',
  'grids',
] as const;

/** The others stay for as long as an update or a study needs them. */
export type ArtifactKind =
  (typeof INTERMEDIATE_KINDS)[number] | 'study' | 'prior' | 'plan' | 'member' | 'failure' | 'gathering';

/** The folder `.dsi`, which the studies beside it and all workers share. Nothing else knows its layout. */
export class Store {
  readonly folder: string;

  constructor(readonly studyFolder: string) {
    this.folder = join(studyFolder, '.dsi');
  }

  artifacts<Value extends object>(kind: ArtifactKind): Artifacts<Value> {
    return new Artifacts(join(this.folder, 'artifacts', kind));
  }

  /** Holds a folder for each member, with its attempts. */
  get runs(): string {
    return join(this.folder, 'runs');
  }

  /** Holds a folder for each of a study's updates, named by its number. */
  updates(studyFile: string): string {
    return join(this.folder, 'updates', basename(studyFile));
  }

  /** Holds a folder for each recent trial. */
  trials(studyFile: string): string {
    return join(this.folder, 'trials', basename(studyFile));
  }

  /** Holds the record of a study's runs, and the locks on its series. */
  journal(studyFile: string): string {
    return join(this.folder, 'journal', basename(studyFile));
  }

  /** Holds a copy of each distinct input file of a study's updates, named by its SHA-256. */
  inputs(studyFile: string): string {
    return join(this.folder, 'inputs', basename(studyFile));
  }

  validations(studyFile: string): string {
    return join(this.folder, 'validations', basename(studyFile));
  }

  /** Holds the database and the lock of a local server. */
  server(kind: string): string {
    return join(this.folder, 'servers', kind);
  }

  /** The study files that have updates or trials here. They may have been deleted since. */
  async studies(): Promise<string[]> {
    const folders = [...(await pathsIn(this.updates(''))), ...(await pathsIn(this.trials('')))];
    return [...new Set(folders.map((path) => join(this.studyFolder, basename(path))))];
  }

  /** What was being written, now or when a worker died. */
  async partials(): Promise<string[]> {
    const tops = [this.updates(''), this.trials(''), this.inputs(''), join(this.folder, 'artifacts')];
    const folders = (await Promise.all(tops.map(pathsIn))).flat();
    return (await Promise.all(folders.map(pathsIn))).flat().filter((path) => path.endsWith('.partial'));
  }
}

export function storeOf(studyFile: string): Store {
  return new Store(dirname(studyFile));
}

/** Whether a path, with forward slashes, names a file directly in the folder of an update or a trial. */
export function isInUpdate(path: string): boolean {
  return /\/\.dsi\/(updates\/[^/]+\/\d+|trials\/[^/]+\/[0-9a-f]+)\/[^/]+$/.test(path);
}

/** Raise a step's version with any change of what it gives for the same input, or stored results are given again. */
const STEP_VERSIONS = {
  report: 9,
  scenarios: 6,
  prior: 2,
  case: 4,
  posterior: 12,
  'back-test': 11,
  validation: 9,
  assimilation: 1,
};

/** The key of a step's artifact. `input` must hold all that the step works from. */
export function stepKey(step: keyof typeof STEP_VERSIONS, input: object): string {
  return keyOf(step, STEP_VERSIONS[step], input);
}
