// `crashstop/runtime`: what generated modules run on.
export type { Definition, PayloadType, StateDefinition, Step } from './contract/definition.js';
export { SessionError, type SessionErrorCode } from './contract/errors.js';
export type { Family, Player, Playing, PlayOptions, Role, RoleName, StandardSchema } from './contract/roles.js';
export type * from './contract/states.js';
export { defineProtocol } from './endpoint/define.js';
