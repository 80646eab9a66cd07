import { withFailures } from './failures.js';
import { forecastActivities } from './forecast/index.js';
import type { WorkerSettings } from './settings.js';
import { simulationActivities } from './simulation/index.js';

export type Activities = ReturnType<typeof forecastActivities> & ReturnType<typeof simulationActivities>;

/** Every activity. Their names start with `dsi`, since a plugin's activity silently replaces a host's. */
export function createActivities(settings: WorkerSettings): Activities {
  return withFailures({ ...forecastActivities(settings), ...simulationActivities(settings) }, settings.root);
}
