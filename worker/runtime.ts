import { DefaultLogger, type LogEntry, type Logger, type LogLevel, Runtime } from '@temporalio/worker';

export interface RuntimeOptions {
  level: LogLevel;
  write: (entry: LogEntry) => void;
  /** Where Prometheus metrics are served, as `host:port`. Default: nowhere. */
  metrics?: string;
}

/** Sets up the SDK for this whole process, so only our own commands may call it, and never the plugin. */
export function installRuntime({ level, write, metrics }: RuntimeOptions): Logger {
  const logger = new DefaultLogger(level, write);
  Runtime.install({
    logger,
    // Each command decides what a signal means: `dsi run` must cancel its workflow before its worker stops.
    shutdownSignals: [],
    telemetryOptions: {
      logging: { filter: { core: 'WARN', other: 'ERROR' }, forward: {} },
      metrics: metrics === undefined ? undefined : { prometheus: { bindAddress: metrics } },
    },
  });
  return logger;
}

/** One line of JSON. Task tokens are left out: whoever has one can complete the activity. */
export function asJsonLine({ timestampNanos, level, message, meta }: LogEntry): string {
  const time = new Date(Number(timestampNanos / 1_000_000n)).toISOString();
  return JSON.stringify({ time, level, message, ...meta, taskToken: undefined }, (_, value: unknown) => {
    if (value instanceof Error) return { name: value.name, message: value.message, stack: value.stack };
    return typeof value === 'bigint' ? String(value) : value;
  });
}
