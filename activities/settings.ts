import type { TaskQueues } from '../workflows/types.js';
import type { HostAdapters } from './simulation/adapters/custom.js';

/** What the worker tells its activities. */
export interface WorkerSettings {
  /** An absolute path. Studies and other paths in workflow input must lie under it. */
  root: string;
  queues: TaskQueues;
  /** The address at which files under the root are served, ending in `/`. */
  reportUrl?: string;
  /** The host's own simulators. A study picks one with `adapter: custom` and its `name`. */
  adapters?: HostAdapters;
  /** How many members may run at once on this machine, over all studies. Slurm jobs do not count. */
  maxSimulations?: number;
}
