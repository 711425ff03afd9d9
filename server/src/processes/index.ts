import type { Feature } from '../feature.js';
import { processActions } from './actions.js';
import { processHover } from './hover.js';
import { processTypingAids } from './typing-aids.js';

export const PROCESS_FEATURES: readonly Feature[] = [processHover, processActions, processTypingAids];
