export type { TaskQueues } from '../workflows/types.js';
export { DsiPlugin, type DsiPluginOptions, type Limits } from './plugin.js';
