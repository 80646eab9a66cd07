// Every function exported here becomes a workflow type, so no helper is.
export { dsiForecast } from './forecast.js';
export * from './simulation/index.js';
export type { ForecastRequest, ForecastResult, PriorRef, ValidateRequest, ValidateResult } from './types.js';
export { dsiValidate } from './validate.js';
