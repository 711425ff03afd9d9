export * from './problems.js';
export * from './processes.js';
export * from './source-map.js';
export { integerInProcess } from './static-names.js';
