import { invert } from '../inversion/invert.js';
import type { Ensemble } from '../model/ensemble.js';
import type { Warning } from '../problems.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { findBalance, rebuild } from './balance.js';
import type { Case } from './case.js';
import { frame } from './frame.js';

export interface MethodForecast {
  posterior: Ensemble;
  warnings: Warning[];
  /** Of the inversion itself, as the benchmark times it. */
  seconds: number;
  rank?: number;
  converged?: number;
}

/** The forecast of `dsi-esmda` or `dsi`: the paper's method, and nothing more. */
export function forecastByMethod(given: Case, settings: InversionSettings, seed: number): MethodForecast {
  const balance = findBalance(given.prior);
  const problem = frame(given, balance);
  const began = performance.now();
  const { posterior, members, ...report } = invert(problem, settings, seed);
  const seconds = (performance.now() - began) / 1000;
  return { ...report, seconds, posterior: rebuild(given.prior, balance, posterior, members) };
}
