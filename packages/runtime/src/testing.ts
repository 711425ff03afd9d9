// `crashstop/testing`: runs an implementation in memory, under crashes.
export { explore, ExplorationError } from './exploration/explore.js';
export type * from './exploration/types.js';
