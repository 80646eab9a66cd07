import { type Command, InvalidArgumentError, Option } from 'commander';

export interface ServerOptions {
  taskQueue?: string;
  root?: string;
}

export const DEFAULT_QUEUE = 'dsi';

export function taskQueueOption(): Option {
  return new Option('--task-queue <name>', 'the task queue on a Temporal cluster')
    .env('DSI_TASK_QUEUE')
    .default(DEFAULT_QUEUE, DEFAULT_QUEUE);
}

/** Adds the options of a command that can use a Temporal cluster. */
export function serverOptions(command: Command): Command {
  const root = new Option('--root <folder>', "where the cluster's workers' root is on this machine");
  return command.addOption(taskQueueOption()).addOption(root.env('DSI_ROOT'));
}

/** A parser for an option that takes a whole number. */
export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Infinity ? `, ${least} or more` : ` from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number${range}.`);
  };
}
