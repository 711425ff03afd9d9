import type { Feature } from '../feature.js';
import { plainQuickFixes } from './fixes.js';
import { formatting } from './formatting.js';
import { wordHover } from './hover.js';
import { navigation } from './navigation.js';
import { structure } from './structure.js';
import { typingAids } from './typing-aids.js';

export const EDITING_FEATURES: readonly Feature[] = [
  wordHover,
  navigation,
  structure,
  typingAids,
  formatting,
  plainQuickFixes,
];
