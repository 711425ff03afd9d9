import { EDITING_FEATURES } from './editing/index.js';
import type { Feature } from './feature.js';
import { assumptions } from './features/assumptions.js';
import { failureHover } from './features/failure-hover.js';
import { projections } from './features/projections.js';
import { propertyHover } from './features/property-hover.js';
import { repairs } from './features/repairs.js';
import { verdictLenses } from './features/verdict-lenses.js';
import { protocolView } from './view/view.js';
import { PROCESS_FEATURES } from './processes/index.js';

/** In the order that their hovers, lenses and actions are shown. */
export const FEATURES: readonly Feature[] = [
  failureHover,
  propertyHover,
  ...EDITING_FEATURES,
  verdictLenses,
  repairs,
  protocolView,
  assumptions,
  projections,
  ...PROCESS_FEATURES,
];
