export * from './pictures.js';
export { describeStanding, runSequence, type Lane, type Row, type Sequence } from './sequence/sequence.js';
export { sequenceToSvgParts } from './sequence/svg.js';
