export * from './assumption-edits.js';
export { fixFile } from './fix-all.js';
export { missingProcessBranches } from './follow-up.js';
export * from './quick-repairs.js';
export type { RepairLimits } from './workbench.js';
