import { withFailures } from './failures.js';
import { forecastActivities } from './forecast/index.js';
import { matchingActivities } from './matching/index.js';
import type { WorkerSettings } from './settings.js';
import { simulationActivities } from './simulation/index.js';

export type Activities = ReturnType<typeof forecastActivities> &
  ReturnType<typeof simulationActivities> &
  ReturnType<typeof matchingActivities>;

/** Every activity. Their names start with `dsi`, since a plugin's activity silently replaces a host's. */
export function createActivities(settings: WorkerSettings): Activities {
  return withFailures(
    { ...forecastActivities(settings), ...simulationActivities(settings), ...matchingActivities(settings) },
    settings.root,
  );
}
