export * from './disk.js';
export * from './encoding.js';
