import { didYouMean, InputError } from '../../../core/problems.js';
import type { OpenStudy } from '../../study/open-study.js';
import type { SimulatorAdapter } from './adapter.js';

export type HostAdapters = Readonly<Record<string, SimulatorAdapter>>;

/** The host's adapter that a study names, if it names one. */
export function customAdapter(study: OpenStudy, adapters: HostAdapters = {}): SimulatorAdapter | undefined {
  const { prior } = study.settings;
  if (prior.adapter !== 'custom') return undefined;
  if (Object.hasOwn(adapters, prior.name)) return adapters[prior.name];
  const names = Object.keys(adapters);
  const cure =
    names.length > 0
      ? `It has ${names.join(', ')}.${didYouMean(prior.name, names)}`
      : "Run the study on a worker that registers it in the plugin's `adapters`.";
  const message = `prior.name: this worker has no adapter named ${prior.name}. ${cure}`;
  throw new InputError({ file: study.file, message });
}
