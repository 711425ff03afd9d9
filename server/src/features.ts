import type { Feature } from './feature.js';
import { failureHover } from './features/failure-hover.js';
import { projections } from './features/projections.js';
import { propertyHover } from './features/property-hover.js';
import { verdictLenses } from './features/verdict-lenses.js';
import { protocolView } from './view/view.js';

/** In the order that their hovers, lenses and actions are shown. */
export const FEATURES: readonly Feature[] = [
  failureHover,
  propertyHover,
  verdictLenses,
  protocolView,
  projections,
];
