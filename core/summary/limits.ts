/** Far above what simulators write. Past these a file is refused before anything is allocated for it. */
export const LIMITS = {
  /** Entries in one array, and so vectors or time steps in one summary. */
  arrayLength: 10_000_000,
  /** A text summary is held in memory whole. */
  textBytes: 2 ** 30,
  /** Restarts of restarts. */
  restartDepth: 100,
  /** Values read from one run or table, and values in a prior: 8 GB. */
  values: 2 ** 30,
};
