import assert from 'node:assert/strict';
import { check } from '@crashstop/core';
import { analyse } from '@crashstop/language';
import { load, uriOf } from '../../language/test/support/files.js';
import { generateModule } from '../src/index.js';

export function attempt(files: string | Record<string, string>, out = 'main.ts', options = {}) {
  const analysis = analyse(load(files));
  assert.deepEqual(
    analysis.problems.filter(({ severity }) => severity === 'error').map(({ message }) => message),
    [],
  );
  const protocols = analysis.protocols.map((model) => ({
    model,
    result: check(model.protocol, { properties: model.required, rules: true, ...options }),
  }));
  return generateModule(analysis, protocols, uriOf(out));
}

export function generated(files: string | Record<string, string>, out?: string) {
  const module = attempt(files, out);
  return 'text' in module ? module.text : assert.fail(module.refusal);
}
