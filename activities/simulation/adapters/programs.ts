// The built-in adapters: each runs one program for a member, and reads one file that it wrote.
import { parse } from 'node:path';
import type { SimulatedPrior } from '../../../core/study/prior-settings.js';
import type { SimulatorAdapter } from './adapter.js';

export interface Invocation {
  command: string[];
  output: string;
}

type FlowPrior = Extract<SimulatedPrior, { adapter: 'flow' }>;

/** What a built-in adapter runs, with its placeholders still in it. `deck` is the path in the member's folder. */
export function invocationOf(prior: SimulatedPrior, deck = ''): Invocation | undefined {
  if (prior.adapter === 'command') return { command: prior.command.map(String), output: prior.output };
  return prior.adapter === 'flow' ? flowInvocation(prior, deck) : undefined;
}

function flowInvocation(prior: FlowPrior, deck: string): Invocation {
  const command = prior.command.map(String);
  // Members run side by side, so more threads would only compete.
  if (!command.some((word) => word.startsWith('--threads-per-process'))) {
    command.push('--threads-per-process=1');
  }
  return {
    command: [...command, '--output-dir=.', deck],
    output: `${parse(deck).name.toUpperCase()}.SMSPEC`,
  };
}

/** Open MPI would otherwise start a daemon beside every serial run. */
function flowEnvironment(): Record<string, string> {
  return { OMPI_MCA_ess_singleton_isolated: process.env.OMPI_MCA_ess_singleton_isolated ?? '1' };
}

export function programAdapter(prior: SimulatedPrior, { command, output }: Invocation): SimulatorAdapter {
  return {
    async simulate(run) {
      await run.launch(command, prior.adapter === 'flow' ? flowEnvironment() : {});
      return output;
    },
  };
}
