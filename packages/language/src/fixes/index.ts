export * from './quick-fixes.js';
