export {
  type MemberRun,
  PassingFailure,
  type SimulatorAdapter,
} from '../activities/simulation/adapters/adapter.js';
export type { TaskQueues } from '../workflows/types.js';
export { DsiPlugin, type DsiPluginOptions, type Limits } from './plugin.js';
