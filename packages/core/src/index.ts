export * from './checker/result.js';
export * from './model/properties.js';
export * from './model/protocol.js';
export * from './model/types.js';
export * from './semantics/steps.js';
export * from './semantics/subtyping.js';
