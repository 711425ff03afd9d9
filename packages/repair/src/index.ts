export * from './writing/assumption-edits.js';
export { fixFile } from './fixes/fix-all.js';
export { missingProcessBranches } from './fixes/follow-up.js';
export * from './fixes/quick-repairs.js';
export type { RepairLimits } from './fixes/workbench.js';
