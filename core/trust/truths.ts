import type { Case } from '../forecast/case.js';
import { selectMembers } from '../model/ensemble.js';
import { predict } from '../model/observations.js';
import { createRandom } from '../random/random.js';
import type { ErrorModel } from './error-model.js';
import { linkBetween } from './residuals.js';

/** The columns of `count` members, drawn at random. More truths from one seed begin with the same ones. */
export function drawTruths({ prior }: Case, count: number, seed: number): number[] {
  const lots = prior.members.map((member) => createRandom(seed, 'truths', member).uniform());
  return [...lots.keys()].sort((a, b) => lots[a] - lots[b]).slice(0, count);
}

/** The case without the members in these columns. */
export function withoutMembers(given: Case, columns: readonly number[]): Case {
  const others = [...given.prior.members.keys()].filter((column) => !columns.includes(column));
  return { ...given, prior: selectMembers(given.prior, others) };
}

/** The case in which one member is the real field: it leaves the prior, and is measured as the field was. */
export function withTruth(given: Case, column: number, errors: ErrorModel, seed: number): Case {
  const truth = predict(selectMembers(given.prior, [column]), given.observations).data;
  const random = createRandom(seed, 'measuring a truth', given.prior.members[column]);
  let noise = 0;
  const observations = given.observations.map((observation, i) => {
    const link = linkBetween(given.observations[i - 1], observation, given.correlationDays);
    noise = link * noise + Math.sqrt(1 - link * link) * random.normal();
    const error = errors.errorOf(observation, truth[i]);
    return { ...observation, value: truth[i] + error * noise, error };
  });
  return { ...withoutMembers(given, [column]), observations };
}
