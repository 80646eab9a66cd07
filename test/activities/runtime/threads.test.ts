import { asyncLocalStorage, type Context } from '@temporalio/activity';
import { expect, test } from 'vitest';
// A thread runs the built modules.
import { withFailures } from '../../../dist/activities/runtime/as-failure.js';
import { threaded } from '../../../dist/activities/runtime/threads.js';

const STEPS = `
  export const divide = () => { throw new RangeError('The forecast of FOPR is not finite.'); };
  export const allocate = () => { throw new RangeError('Array buffer allocation failed'); };
  export const read = () => { throw Object.assign(new Error('The disk is busy.'), { code: 'EBUSY' }); };
`;

function failureOf(name: string) {
  const steps = threaded<Record<string, () => Promise<void>>>(
    new URL(`data:text/javascript,${encodeURIComponent(STEPS)}`),
  );
  const context = {
    info: { heartbeatTimeoutMs: 60_000, workflowExecution: { runId: 'run' } },
    cancellationSignal: new AbortController().signal,
    cancelled: new Promise(() => {}),
    heartbeat: () => {},
  } as unknown as Context;
  return asyncLocalStorage
    .run(context, withFailures({ step: steps[name] }, '.').step)
    .catch((error: unknown) => error);
}

test('an internal error that must recur is not tried again', async () => {
  expect(await failureOf('divide')).toMatchObject({
    type: 'InternalError',
    nonRetryable: true,
    message: expect.stringMatching(/FOPR is not finite\. This is a fault in reservoir-dsi/),
  });
});

test.each(['allocate', 'read'])('an error that may pass is left to the retries: %s', async (name) => {
  const failure = await failureOf(name);
  expect(failure).toBeInstanceOf(Error);
  expect(failure).not.toHaveProperty('nonRetryable');
});
