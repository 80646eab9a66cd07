import { departureTrials } from './departures.js';
import { historyModeTrials } from './history-mode.js';
import { memberTrials } from './members.js';
import { norneTrials } from './norne.js';
import { punqTrials } from './punq.js';
import { realFieldTrials } from './real-fields.js';
import { OTHER_WELL_ORIGINS, realWellTrials, WELL_ORIGINS } from './real-wells.js';
import { seedTrials } from './seeds.js';
import { SUBJECTS } from './studies.js';
import type { Trial } from './trial.js';

interface TrialSet {
  /** @param data The folder of the data sets, which do not ship with the project. */
  trials(data: string): Promise<Trial[]>;
  /** Whether its history has the rates that a rule of thumb starts from, and its scores are of their volumes. */
  hasRule?: boolean;
}

export const SETS: Record<string, TrialSet> = {
  'history-mode': { trials: historyModeTrials, hasRule: true },
  norne: { trials: norneTrials, hasRule: true },
  wells: { trials: (data) => realWellTrials(data, WELL_ORIGINS), hasRule: true },
  'other-wells': { trials: (data) => realWellTrials(data, OTHER_WELL_ORIGINS), hasRule: true },
  real: { trials: realFieldTrials, hasRule: true },
  departures: { trials: departureTrials, hasRule: true },
  'four-wells': { trials: (data) => departureTrials(data, true), hasRule: true },
  punq: { trials: punqTrials },
  seeds: { trials: seedTrials },
  ...Object.fromEntries(
    Object.entries(SUBJECTS).map(([name, load]) => [
      name,
      { trials: async (data: string) => memberTrials(await load(data)) },
    ]),
  ),
};

export const WITHOUT_DATA = ['example', 'depletion'];
