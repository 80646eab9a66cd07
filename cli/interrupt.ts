export const CARRY_ON = 'Finished work is kept: run the same command to carry on.';

/** `npm run` passes on a Ctrl-C that its child has had already. */
const ECHO_MS = 1000;

/** Aborts at the first Ctrl-C or SIGTERM, for an orderly end. A later one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  const interrupt = (): void => {
    firstAt ??= Date.now();
    if (Date.now() - firstAt > ECHO_MS) process.exit(1);
    controller.abort(new Error(`Interrupted. ${CARRY_ON}`));
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  return controller.signal;
}

/** Rejects when the signal aborts. */
export function rejectOn(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason), { once: true });
  });
}
