import { ApplicationFailure, condition, setHandler, sleep, workflowInfo } from '@temporalio/workflow';
import { TaskGroup } from './group.js';
import { slotsSignal, tallySignal, tellParent } from './signals.js';
import { runMember } from './steps.js';
import type { Batch, MemberOutcome, Tally } from './types.js';

/** Quick members would otherwise spend more time on reports than on running. */
const LEAST_REPORT_INTERVAL = '500ms';

/** Runs some members for `dsiSimulate` through a sliding window. Batches keep every workflow's history short. */
export async function dsiSimulateBatch(batch: Batch): Promise<MemberOutcome[]> {
  if (!Array.isArray(batch?.tasks) || !batch.study?.queues || !(batch.slots > 0)) {
    throw ApplicationFailure.nonRetryable(
      'dsiSimulateBatch is a part of dsiSimulate. Start that.',
      'InputError',
    );
  }
  const outcomes: MemberOutcome[] = [];
  const tally: Tally = { waiting: batch.tasks.length, running: 0, done: 0, failed: [] };
  let { slots } = batch;
  setHandler(slotsSignal, (count) => void (slots = Math.max(slots, count)));

  const settle = async (task: Batch['tasks'][number]): Promise<void> => {
    const outcome = await attemptUntilDone(batch, task);
    outcomes.push(outcome);
    tally.running--;
    if (outcome.done) tally.done++;
    else tally.failed = [...tally.failed, task.member];
  };
  const isHopeless = (): boolean => tally.failed.length > batch.tolerance;

  await TaskGroup.run(async (group) => {
    group.start(() => report(tally, batch.stride));
    for (const task of batch.tasks) {
      await group.until(() => tally.running < slots || isHopeless());
      if (isHopeless()) return;
      tally.waiting--;
      tally.running++;
      group.start(() => settle(task));
    }
    await group.until(() => tally.running === 0 || isHopeless());
  });
  return outcomes;
}

async function attemptUntilDone(
  { study, plan }: Batch,
  task: Batch['tasks'][number],
): Promise<MemberOutcome> {
  const { member, rejected } = task;
  let { attempts } = task;
  let done = false;
  for (; !done && attempts > 0; attempts--) done = await runMember(study, plan, { member, rejected });
  return { member, attempts, done };
}

async function report(tally: Tally, stride: number): Promise<never> {
  const settled = ({ done, failed }: Tally): number => done + failed.length;
  let last = { ...tally };
  // The parent must hear of freed slots even if the members that remain take days.
  const hasFreedSlots = (): boolean =>
    tally.waiting === 0 && (last.waiting > 0 || 2 * tally.running <= last.running);
  for (;;) {
    await condition(() => {
      const news = settled(tally) - settled(last);
      return news > 0 && (news >= stride || hasFreedSlots());
    });
    last = { ...tally };
    await tellParent(tallySignal, workflowInfo().workflowId, last);
    await sleep(LEAST_REPORT_INTERVAL);
  }
}
