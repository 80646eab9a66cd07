import { listSome } from '../../../problems.js';
import type { Estimate, Score } from '../../../trust/evidence.js';
import type { Summary } from '../../summary.js';
import { counted, dayLabel, fixed, mismatchLabel, percent, significant } from '../format.js';
import { GOOD_MATCH, POOR_MATCH } from '../palette.js';

export type Verdict = 'good' | 'caution' | 'poor' | 'unchecked';

/** One piece of evidence, in plain words. */
export interface Check {
  title: string;
  verdict: Verdict;
  finding: string;
  /** What qualifies the finding, or what to do about it. */
  remark: string;
}

/** The least coverage that is good, and that is not yet poor. One real history is a smaller sample than many truths. */
const MANY_TRUTHS = { good: 0.7, fair: 0.6 };
const ONE_TRUTH = { good: 0.65, fair: 0.5 };

export function checksOf(summary: Summary): Check[] {
  return [historyMatch(summary), crossValidation(summary), backTest(summary), ...drift(summary)];
}

/** A coverage that may be good within its sampling error is not yet poor. */
function judge({ value, error }: Estimate, { good, fair }: typeof ONE_TRUTH): Verdict {
  if (value >= good) return 'good';
  return value >= fair || value + 2 * error >= good ? 'caution' : 'poor';
}

/** 0.4 is the standard deviation of one draw that lies in the band four times in five. */
function judgeOnHistory(coverage: number, observations: number): Verdict {
  return judge({ value: coverage, error: 0.4 / Math.sqrt(observations) }, ONE_TRUTH);
}

function historyMatch({ mismatch: { prior, posterior }, observations }: Summary): Check {
  const verdict = posterior <= GOOD_MATCH ? 'good' : posterior <= POOR_MATCH ? 'caution' : 'poor';
  const how = { good: 'matches', caution: 'only loosely matches', poor: 'does not match' }[verdict];
  return {
    title: 'History match',
    verdict,
    finding:
      `The forecast ${how} the history: its mismatch with ${counted(observations.used, 'observation')} is ` +
      `${mismatchLabel(posterior)}, where the prior's is ${mismatchLabel(prior)}.`,
    remark:
      `Members typically lie ${significant(Math.sqrt(2 * posterior), 2)} times the error from an observation. A ` +
      `mismatch of about 0.5 is ideal, and over ${POOR_MATCH} is poor. A good match alone does not make a good forecast.`,
  };
}

function crossValidation({ validation, method }: Summary): Check {
  const title = 'Cross-validation';
  const named: [string, Score | undefined][] = [
    ['rates', validation?.rates],
    ['remaining field volumes', validation?.totals],
  ];
  const some = named.some(([, score]) => score);
  const scores = some
    ? named
    : (validation?.byKind ?? []).map((score) => [`${score.kind} values`, score] as const);
  const shares = scores.flatMap(([what, score]) => (score ? [{ what, ...score.coverage }] : []));
  if (!validation || shares.length === 0) {
    const cure = method === 'es-mda' ? '' : 'Run `dsi validate` on the study to measure it for this method. ';
    return {
      title,
      verdict: 'unchecked',
      finding:
        'How often the truth lies between P90 and P10 was not measured, so the range may be too narrow.',
      remark:
        method === 'auto'
          ? 'It needs enough members, and a future in which they differ.'
          : `${cure}With \`method: auto\`, every forecast is cross-validated.`,
    };
  }
  const verdicts = shares.map((share) => judge(share, MANY_TRUTHS));
  const verdict = (['poor', 'caution'] as const).find((worst) => verdicts.includes(worst)) ?? 'good';
  const found = shares.map(
    ({ what, value, error }) => `${percent(value)} (±${fixed(100 * error)}) of ${what}`,
  );
  return {
    title,
    verdict,
    finding:
      `In trials on ${counted(validation.truths, 'member')} whose future is known, the P90 to P10 range held ` +
      `${found.join(' and ')}. It should hold 80%${verdict === 'good' ? '' : ', so take the range as too narrow'}.`,
    remark:
      'Each trial forecasts one member from the others. This assumes that the real field is like the prior.',
  };
}

function backTest({ backTest: test }: Summary): Check {
  const title = 'Back-test';
  if (!test || 'skipped' in test) {
    return {
      title,
      verdict: 'unchecked',
      finding: 'The forecast was not tried on the real history.',
      remark:
        test?.skipped ??
        'With `method: auto`, the last part of the history is hidden, forecast and compared.',
    };
  }
  return {
    title,
    verdict: judgeOnHistory(test.coverage, test.observations),
    finding:
      `With the history from ${dayLabel(test.from)} to ${dayLabel(test.to)} hidden, the P90 to P10 range held ` +
      `${percent(test.coverage)} of those ${counted(test.observations, 'observation')}. It should hold about 80%.`,
    remark: `The forecast's error was ${percent(test.crps)} of the prior's. This check does not assume that the field is like the prior.`,
  };
}

function drift({ drift: found }: Summary): Check[] {
  if (!found) return [];
  const { observations, coverage: share, wells } = found;
  const verdict = judgeOnHistory(share, observations);
  const check: Check = {
    title: 'New data',
    verdict: wells.length > 0 && verdict === 'good' ? 'caution' : verdict,
    finding:
      `The previous forecast held ${percent(share)} of the ${counted(observations, 'new observation')}. ` +
      (wells.length > 0 ? `${listSome(wells, 12)} drifted from it.` : 'No well drifted from it.'),
    remark:
      wells.length > 0
        ? 'Look for faulty data, or for a change in operation that the prior did not simulate.'
        : 'It should hold about 80%, measurement error included.',
  };
  return [check];
}
