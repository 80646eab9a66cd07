/**
 * What `auto` takes for granted. Times are in years, and sizes are on the logarithm. The figures of real wells were set on
 * the scoreboard's `wells`, and checked on its `other-wells`. The scoreboard can turn each correction off.
 */
export const AUTO_CONSTANTS = {
  // How real wells are run. Each counts as so many years of a field's own history.
  /** Stops that end, for each year on stream. */
  stops: { perYear: 0.3, years: 3 },
  /** Stops that do not end. A history lists the wells that survived it, so it has little say in this. */
  losses: { perYear: 0.055, years: 300 },
  /** Lasting changes of a well's level, as under a new choke or after a workover. */
  jumps: { perYear: 0.6, years: 30, size: 0.6 },
  /** The median length of a stop that ends. */
  stopLength: 0.17,
  /** The chance that a reading is low because its well was down for part of the period. */
  dips: 0.1,

  // The discrepancy.
  /** The chance that a field whose wells were never down has no discrepancy in a quantity. */
  asSimulated: 0.9,
  /** A well's sizes are the field's, or so many times as likely for each step away from them. */
  perStep: 0.15,
  /** Over how long a level, a slope and a jump in the oil's share fade by e. A gas-oil ratio swings and comes back. */
  memory: { level: 20, gasOilRatio: 2, slope: 4, workover: 4 },
  /** The share of the discrepancy's variance that the wells have in common. */
  common: 0.6,
  /** The share of a walk's variance by which its median falls. At a half, its mean would stay. */
  drift: 0.25,
  /** How far a well can rise above its record, or above its members if they pass that. */
  aboveRecord: 0.4,
  /** Under a field's capacity, the share by which its wells can make up for each other. */
  headroom: 1,

  // The update.
  /** Added to the water cut, so that a dry well has finite odds. */
  cutOffset: 0.15,
  /** A lower water cut says nothing of how far the oil's share departs. */
  dryCut: 0.03,
  /** How many standard deviations a member can lie beyond the prior's range. Only the discrepancy goes further. */
  beyondPrior: 3,
  /** The headline's P90 and P10 are sampled to within this share of its median. */
  precision: 0.015,

  // Corrections that are either made or not.
  historyMode: true,
  control: true,
  regularity: true,
  endings: true,
  interference: true,
  trend: true,
  choice: true,
  balance: true,
  matching: true,
  limits: true,
  shrinkage: true,
  widening: true,
};

export type AutoConstants = typeof AUTO_CONSTANTS;
