import { type ChildWorkflowHandle, setHandler, startChild, uuid4 } from '@temporalio/workflow';
import type { StudyRef } from '../types.js';
import { dsiSimulateBatch } from './batch.js';
import { TaskGroup } from './group.js';
import { slotsSignal, tallySignal } from './signals.js';
import type { Batch, MemberOutcome, PlanRef, Tally } from './types.js';

// Temporal warns of a history from 10,240 events on. These keep each workflow's below that at any size.
const EVENTS_PER_BATCH = 8000;
const EVENTS_PER_ATTEMPT = 6;
const EVENTS_PER_REPORT = 14;
const MOST_REPORTS = 250;
const LARGEST_BATCH = 250;

interface Child {
  handle: ChildWorkflowHandle<typeof dsiSimulateBatch>;
  slots: number;
  tally: Tally;
}

export interface Round {
  tasks: Batch['tasks'];
  /** With more failed members than this, the round stops. */
  tolerance: number;
  onTally(tally: Tally): void;
}

/**
 * Runs members in child workflows. The window slides across them: the slots that older batches no longer fill go
 * to the newest, so a slow member holds up no other.
 */
export async function fanOut(study: StudyRef, plan: PlanRef, round: Round): Promise<MemberOutcome[]> {
  const size = Math.min(
    LARGEST_BATCH,
    Math.floor(EVENTS_PER_BATCH / (EVENTS_PER_ATTEMPT * plan.attempts + EVENTS_PER_REPORT)),
  );
  const stride = Math.ceil(round.tasks.length / MOST_REPORTS);
  const queue = [...round.tasks];
  const children: Child[] = [];
  const outcomes: MemberOutcome[] = [];
  const sum = (count: keyof Tally): number => children.reduce((total, { tally }) => total + tally[count], 0);
  const isHopeless = (): boolean => outcomes.filter(({ done }) => !done).length > round.tolerance;
  let news = true;
  setHandler(tallySignal, (id, tally) => {
    const child = children.find(({ handle }) => handle.workflowId === id);
    if (child) [child.tally, news] = [filled(tally, child.slots), true];
  });

  const begin = async (group: TaskGroup, slots: number): Promise<void> => {
    const tasks = queue.splice(0, size);
    const handle = await startChild(dsiSimulateBatch, {
      workflowId: `dsi-members-${uuid4()}`,
      staticSummary: `Simulate members ${tasks[0].member} to ${tasks[tasks.length - 1].member}`,
      args: [{ study, plan: plan.key, tasks, slots, stride, tolerance: round.tolerance - sum('failed') }],
    });
    const child = {
      handle,
      slots,
      tally: filled({ waiting: tasks.length, running: 0, done: 0, failed: 0 }, slots),
    };
    children.push(child);
    group.start(async () => {
      const settled = await handle.result();
      const done = settled.filter((outcome) => outcome.done).length;
      outcomes.push(...settled);
      [child.tally, news] = [{ waiting: 0, running: 0, done, failed: settled.length - done }, true];
    });
  };

  await TaskGroup.run(async (group) => {
    while (outcomes.length < round.tasks.length && !isHopeless()) {
      await group.until(() => news);
      news = false;
      for (let free; !isHopeless() && (free = plan.concurrency - sum('running')) > 0;) {
        const open = children.find(({ tally }) => tally.waiting > 0);
        if (open) await widen(open, free);
        else if (queue.length > 0) await begin(group, free);
        else break;
      }
      const [waiting, running, done, failed] = [sum('waiting'), sum('running'), sum('done'), sum('failed')];
      round.onTally({ waiting: waiting + queue.length, running, done, failed });
    }
  });
  return outcomes;
}

async function widen(child: Child, free: number): Promise<void> {
  child.slots += free;
  child.tally = filled(child.tally, child.slots);
  // The batch may have ended this moment.
  await child.handle.signal(slotsSignal, child.slots).catch(() => {});
}

/** The tally once waiting members have taken the free slots. */
function filled(tally: Tally, slots: number): Tally {
  const starting = Math.max(0, Math.min(tally.waiting, slots - tally.running));
  return { ...tally, waiting: tally.waiting - starting, running: tally.running + starting };
}
