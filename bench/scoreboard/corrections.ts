import { AUTO_CONSTANTS, type AutoConstants } from '../../core/forecast/auto/constants.js';

const { jumps, losses, memory } = AUTO_CONSTANTS;

/** For each of `auto`'s corrections: the constants that turn it off, and the sets on which it matters. */
export const CORRECTIONS: Record<string, { off: Partial<AutoConstants>; sets: string[] }> = {
  'history-mode': { off: { historyMode: false }, sets: ['history-mode', 'norne'] },
  control: { off: { control: false }, sets: ['norne'] },
  regularity: { off: { regularity: false }, sets: ['history-mode'] },
  capacity: { off: { headroom: 0 }, sets: ['history-mode'] },
  dips: { off: { dips: 0 }, sets: ['wells', 'real'] },
  jumps: { off: { jumps: { ...jumps, size: 0 } }, sets: ['wells', 'four-wells'] },
  endings: { off: { endings: false }, sets: ['wells', 'real'] },
  losses: { off: { losses: { ...losses, years: 1 } }, sets: ['wells'] },
  interference: { off: { interference: false }, sets: ['departures'] },
  trend: { off: { trend: false }, sets: ['departures', 'wells'] },
  record: { off: { aboveRecord: Infinity }, sets: ['wells'] },
  drift: { off: { drift: 0 }, sets: ['wells'] },
  common: { off: { common: 0 }, sets: ['wells'] },
  'gas-memory': { off: { memory: { ...memory, gasOilRatio: memory.level } }, sets: ['norne'] },
  'dry-wells': { off: { dryCut: -Infinity }, sets: ['norne'] },
  choice: { off: { choice: false }, sets: ['depletion', 'egg'] },
  balance: { off: { balance: false }, sets: ['egg'] },
  matching: { off: { matching: false }, sets: ['depletion'] },
  limits: { off: { limits: false }, sets: ['depletion', 'punq'] },
  shrinkage: { off: { shrinkage: false }, sets: ['example'] },
  widening: { off: { widening: false }, sets: ['example'] },
  'prior-range': { off: { beyondPrior: Infinity }, sets: ['punq', 'example'] },
  'ranked-sets': { off: { precision: Infinity }, sets: ['seeds'] },
};
