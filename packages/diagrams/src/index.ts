export { LayoutOutOfMemory } from './graphviz.js';
export * from './pictures.js';
export { describeStanding, runSequence, type Lane, type Row, type ShownRun } from './sequence/sequence.js';
export { sequenceToSvgParts } from './sequence/svg.js';
