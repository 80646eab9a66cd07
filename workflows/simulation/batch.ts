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
  const tally: Tally = { waiting: batch.tasks.length, running: 0, done: 0, failed: 0 };
  let { slots } = batch;
  setHandler(slotsSignal, (count) => void (slots = Math.max(slots, count)));

  const settle = async (task: Batch['tasks'][number]): Promise<void> => {
    const outcome = await attemptUntilDone(batch, task);
    outcomes.push(outcome);
    tally.running--;
    tally[outcome.done ? 'done' : 'failed']++;
  };
  const isHopeless = (): boolean => tally.failed > batch.tolerance;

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
  for (let reported = 0; ;) {
    await condition(() => tally.done + tally.failed >= reported + Math.max(stride, 1));
    reported = tally.done + tally.failed;
    await tellParent(tallySignal, workflowInfo().workflowId, { ...tally });
    await sleep(LEAST_REPORT_INTERVAL);
  }
}
