export { fixFile, receivedLabels, type Fixed, type FixOptions } from './fixes/fix-file.js';
export { missingProcessBranches } from './fixes/follow-up.js';
export * from './fixes/quick-repairs.js';
export { siblingLabels, type Shortcoming } from './fixes/shortcomings.js';
export { withBranchesTold } from './fixes/tell-branch.js';
export { Budget, type RepairLimits } from './search/budget.js';
export { budgetEdits, queueEdits, reliableRoleEdits } from './writing/assumption-edits.js';
export { tidied } from './writing/tidy.js';
