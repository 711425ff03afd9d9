import { describeStep as describeCoreStep } from '@crashstop/core';
import type { Step } from './definition.js';

/** A step in words, as the command line prints it. */
export const describeStep: (step: Step) => string = describeCoreStep;
