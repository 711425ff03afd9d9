import { analyse, checkAndAdvise, modelsToCheck, report, type Overrides } from '../../src/index.js';
import { load } from '../support/files.js';

/** What a full check tells of a text, rules and advice included: each finding as `code at «its text»: message`. */
export function told(text: string, options: Overrides & { maxStates?: number } = {}) {
  const file = load(text);
  const analysis = analyse(file);
  const outcomes = modelsToCheck(analysis, options).map((model) => ({
    model,
    result: checkAndAdvise(model.protocol, model.required, { ...options, properties: model.checked, rules: true }),
  }));
  const lines = report(analysis, outcomes).map(
    ({ code, location, message }) => `${code} at «${file.textDocument.getText(location.range)}»: ${message}`,
  );
  return { lines, ...outcomes[0] };
}
