export * from './carry-over.js';
export * from './completion.js';
export * from './descriptions.js';
export * from './fixes.js';
export * from './processes.js';
export * from './source-map.js';
