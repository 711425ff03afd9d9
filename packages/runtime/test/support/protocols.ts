import assert from 'node:assert/strict';
import { defineChecked } from '@crashstop/codegen';
import { check, StepRules, type Protocol, type Step } from '@crashstop/core';
import { analyse, type ProtocolModel } from '@crashstop/language';
import { load } from '../../../language/test/support/files.js';
import { defineProtocol, type Definition } from '../../src/runtime.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- These tests get round the generated types on purpose.
export type Untyped = any;

export interface Compiled {
  roles: Untyped;
  definition: Definition;
  /** Asserts that the steps are a run by the step rules, of the protocol as it was written. */
  replay(steps: readonly Step[], options?: { toItsEnd: boolean }): void;
}

export function compile(text: string): Compiled {
  const { protocols, problems } = analyse(load(text));
  assert.equal(protocols.length, 1, problems[0]?.message);
  return compileModel(protocols[0]) ?? assert.fail('The protocol was refused.');
}

/** Nothing if it is not safe. */
export function compileGraph(protocol: Protocol): Compiled | undefined {
  const model = { name: 'P', protocol, required: ['safe'], families: new Map(), sitesOf: () => [] };
  return compileModel(model as unknown as ProtocolModel);
}

function compileModel(model: ProtocolModel): Compiled | undefined {
  const result = check(model.protocol, { properties: model.required, rules: true });
  const definition = defineChecked({ model, result });
  if ('refusal' in definition) return undefined;
  const rules = new StepRules(model.protocol);
  return {
    roles: defineProtocol(definition),
    definition,
    replay(steps, { toItsEnd } = { toItsEnd: true }) {
      const last = rules.replay(steps)?.at(-1) ?? assert.fail(`No run: ${JSON.stringify(steps)}`);
      if (toItsEnd) assert.deepEqual([rules.moves(last), rules.waitingRoles(last)], [[], []]);
    },
  };
}

/** Client asks Server, which may crash, and tells Log how it went. */
export const ASK = (header = '') => `type Query;
  global protocol Ask(reliable role Client, role Server, reliable role Log) ${header} {
    ask(int, Query) from Client to Server;
    choice at Server { answer(int) from Server to Client; fine() from Client to Log; }
    or { crash from Server to Client; down() from Client to Log; }
  }`;

export const STREAM = (queues: string, payload = 'int') => `type Blob;
  protocol Stream(role Producer, role Consumer) queues ${queues} {
    local Producer { rec L { choice at Producer { item(${payload}) to Consumer; continue L; } or { done() to Consumer; } } }
    local Consumer {
      rec L { choice at Producer { item(${payload}) from Producer; continue L; } or { done() from Producer; } or { crash from Producer; } }
    }
  }`;

export const FAILOVER = `protocol Failover(reliable role Client, role Server, role Backup) tolerates 1 crash {
  local Client { get() to Server; choice at Server { value() from Server; } or { crash from Server; get() to Backup; value() from Backup; } }
  local Server { get() from Client; value() to Client; }
  local Backup { crash from Server; get() from Client; value() to Client; }
}`;
