export { dsiSimulateBatch } from './batch.js';
export { dsiSimulate } from './simulate.js';
export type { SimulateRequest } from './types.js';
