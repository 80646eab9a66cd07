import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationFailure, CancelledFailure, TerminatedFailure, WorkflowFailedError } from '@temporalio/client';
import type { DsiRun } from '../client/run.js';
import { InputError } from '../core/problems.js';
import { claimOn } from '../worker/local/claims.js';
import { rejectOn } from './interrupt.js';
import { ProgressDisplay } from './progress.js';
import { isUnreachable, type Site } from './servers/site.js';
import { noWorker, workersOn } from './servers/workers.js';
import { say } from './terminal.js';

const OUTAGE_LIMIT_MS = 120_000;
const CARRY_ON = 'Finished work is kept: run the same command to carry on.';

/** Shows a workflow's progress until it ends, through outages of its server and workers. */
export async function follow<Result>(site: Site, run: DsiRun<Result>, signal: AbortSignal): Promise<Result> {
  const display = new ProgressDisplay();
  const done = new AbortController();
  try {
    return await Promise.race([
      outlastOutages(site, run, display, done.signal),
      watchServer(site, done.signal),
      rejectOn(signal),
    ]);
  } finally {
    done.abort();
    display.close();
  }
}

async function outlastOutages<Result>(
  site: Site,
  run: DsiRun<Result>,
  display: ProgressDisplay,
  done: AbortSignal,
): Promise<Result> {
  let told = false;
  const tellOfSilence = async (): Promise<void> => {
    const serverAnswers = await workersOn(site).catch(() => undefined);
    if (!serverAnswers || told || done.aborted) return;
    told = true;
    say(site.claim ? 'The worker is slow to answer. Waiting for it.' : `${noWorker(site)} Waiting for it.`);
  };
  for (;;) {
    try {
      return await run.follow(
        (progress) => {
          told = false;
          if (!done.aborted) display.show(progress);
        },
        () => void tellOfSilence(),
      );
    } catch (error) {
      if (!isUnreachable(error)) throw error;
      await sleep(500, undefined, { signal: done });
    }
  }
}

/** Rejects when the server is gone for good. */
async function watchServer(site: Site, done: AbortSignal): Promise<never> {
  const { address, claim } = site;
  let lostAt: number | undefined;
  for (;;) {
    await sleep(1000, undefined, { signal: done });
    if (claim?.ui && claimOn(claim.root, 'serve')?.address !== address) {
      throw new Error(`The \`dsi serve\` of ${claim.root} has ended. ${CARRY_ON}`);
    }
    const lost = await workersOn(site).then(() => false, isUnreachable);
    if (lost && lostAt === undefined) say(`The Temporal server at ${address} does not answer. Waiting for it.`);
    lostAt = lost ? (lostAt ?? Date.now()) : undefined;
    if (lostAt !== undefined && Date.now() - lostAt > OUTAGE_LIMIT_MS) {
      throw new Error(`The Temporal server at ${address} cannot be reached. ${CARRY_ON}`);
    }
  }
}

/** The error that lies at the bottom of a workflow's failure, as the user should see it. */
export function plainFailure(error: unknown): unknown {
  if (!(error instanceof WorkflowFailedError)) return error;
  let cause: Error = error;
  while (!(cause instanceof ApplicationFailure) && cause.cause instanceof Error) cause = cause.cause;
  if (cause instanceof CancelledFailure || cause instanceof TerminatedFailure) {
    return new Error(`The run was cancelled. ${CARRY_ON}`);
  }
  if (cause instanceof ApplicationFailure && cause.type === 'InputError') return new InputError(cause.message);
  return new Error(cause.message);
}
