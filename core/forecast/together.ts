import { tellProgress } from '../base/progress.js';
import { invertProblem } from '../inversion/invert.js';
import type { Problem } from '../inversion/problem.js';
import { concatenate, rowRange } from '../math/matrix.js';
import { restoreSnapshots, withCalendarRates } from '../model/calendar-rates.js';
import { findDependencies, rebuildEnsemble } from '../model/dependencies.js';
import type { Ensemble } from '../model/ensemble.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { autoForecast } from './auto/auto.js';
import { fit, withModel } from './auto/fit/fit.js';
import type { Model } from './auto/model.js';
import { type ForecastCase, toProblem } from './case.js';

/**
 * The posteriors of a case and of other plans for its members, by one update. The plans have the case's history.
 *
 * @param model What `auto` has already fitted to that history.
 */
export function forecastTogether(
  forecastCase: ForecastCase,
  plans: readonly Ensemble[],
  settings: InversionSettings,
  seed: number,
  model?: Model,
): Ensemble[] {
  if (settings.method === 'auto') {
    const base = autoForecast(model ? withModel(forecastCase, model) : fit(forecastCase, settings), seed);
    const others = plans.map((prior, k) => {
      tellProgress(`Updating scenario ${k + 1} of ${plans.length}`);
      return base.ofPlan({ ...forecastCase, prior });
    });
    return [base.posterior, ...others];
  }

  // The paper's methods take the plans as further rows of the data, which nothing observes.
  const parts = [forecastCase.prior, ...plans].map((original, k) => {
    const prior = withCalendarRates(original, forecastCase.observations);
    const dependencies = findDependencies(prior);
    const observations = k === 0 ? forecastCase.observations : [];
    return {
      original,
      prior,
      dependencies,
      problem: toProblem({ ...forecastCase, prior, observations }, dependencies),
    };
  });
  const { posterior, members } = invertProblem(
    stackProblems(parts.map(({ problem }) => problem)),
    settings,
    seed,
  );
  let first = 0;
  return parts.map(({ original, prior, dependencies, problem }) => {
    const rebuilt = rebuildEnsemble(
      prior,
      dependencies,
      rowRange(posterior, first, problem.prior.rows),
      members,
    );
    restoreSnapshots(rebuilt, original, prior, members);
    first += problem.prior.rows;
    return rebuilt;
  });
}

/** One problem with the rows of all, and the observations of the first. */
function stackProblems(problems: readonly Required<Problem>[]): Problem {
  const joined = (key: 'days' | 'x' | 'y'): Float64Array =>
    concatenate(problems.map(({ layout }) => layout[key]));
  const series = problems.flatMap(({ layout }, k) =>
    Array.from(layout.series, (own) => own * problems.length + k),
  );
  const [data, { columns }] = [concatenate(problems.map(({ prior }) => prior.data)), problems[0].prior];
  return {
    prior: { rows: series.length, columns, data },
    observed: problems[0].observed,
    layout: { series: Int32Array.from(series), days: joined('days'), x: joined('x'), y: joined('y') },
  };
}
