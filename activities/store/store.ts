import { dirname, join } from 'node:path';
import { InputError } from '../../core/problems.js';
import { readArtifact, writeArtifact } from './artifact-file.js';

/** An artifact that an earlier step stored is gone or damaged. Running that step again rebuilds it. */
export class ArtifactLost extends Error {
  override readonly name = 'ArtifactLost';
}

/** The artifacts of one kind, each named by the key of what made it. They hold JSON values and typed arrays. */
export class Shelf<Value extends object> {
  constructor(readonly folder: string) {}

  fileOf(key: string): string {
    // Keys pass through workflow input, so they must never be able to name another path.
    if (!/^[0-9a-f]{64}$/.test(key))
      throw new InputError(`${JSON.stringify(key)} is not a key of the store.`);
    return join(this.folder, key);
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

/** The folder `.dsi` beside a study, which all workers share. */
export class Store {
  readonly folder: string;

  constructor(studyFile: string) {
    this.folder = join(dirname(studyFile), '.dsi');
  }

  shelf<Value extends object>(kind: string): Shelf<Value> {
    return new Shelf(join(this.folder, 'artifacts', kind));
  }
}
