export * from './ctx.js';
export * from './mcrl2.js';
export type { Mcrl2Formula } from './mcrl2-formulas.js';
export * from './mpst.js';
export * from './promela.js';
