export * from './problems.js';
export * from './processes.js';
export * from './source-map.js';
