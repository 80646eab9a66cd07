import type { TaskQueues } from '../workflows/types.js';

/** What the worker tells its activities. */
export interface WorkerSettings {
  /** An absolute path. Studies and other paths in workflow input must lie under it. */
  root: string;
  queues: TaskQueues;
  /** The address at which files under the root are served, ending in `/`. */
  reportUrl?: string;
}
