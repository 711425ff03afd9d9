// `crashstop/hub`: relays sessions over WebSocket.
export type { Step } from './contract/definition.js';
export { SessionError, type SessionErrorCode } from './contract/errors.js';
export type { Outcome } from './contract/outcome.js';
export { describeStep } from './contract/steps.js';
export { serve } from './relay/serve.js';
export type * from './relay/types.js';
