import { listOf, quoteLabel, type CheckResult, type Property } from '@crashstop/core';
import { describeLimit, type ProtocolModel } from '@crashstop/language';

export interface CheckedProtocol {
  readonly model: ProtocolModel;
  readonly result: CheckResult;
}

export interface Refused {
  readonly refusal: string;
  /** Nothing is known to be wrong, but a limit stopped a check. */
  readonly undecided?: boolean;
}

/** Why no code may be generated for a protocol, if so. */
export function refusalOf({ model, result }: CheckedProtocol): Refused | undefined {
  const { name, protocol } = model;
  if (protocol.roles.length === 0) return { refusal: `${name} has no role to play.` };
  for (const node of protocol.nodes) {
    for (const { label, payloads } of node.kind === 'end' ? [] : node.branches) {
      const endpoint = payloads.find((payload) => payload.kind === 'endpoint');
      if (!endpoint) continue;
      const type = model.nameOf(endpoint.node);
      return {
        refusal: `${name} sends an endpoint${type ? `, ${type},` : ''} in ${quoteLabel(label)}, and generated code does not support endpoints as payloads. Send the seat of another session, as a string.`,
      };
    }
  }
  const verdicts = [
    ...[...new Set<Property>(['safe', ...model.required])].map((each) => [each, result.properties[each]?.verdict]),
    ...(protocol.rules ?? []).map((rule) => [`the rule ${rule.name}`, result.rules?.[rule.name]?.verdict]),
  ];
  const named = (test: (verdict?: string) => boolean): string =>
    listOf(verdicts.flatMap(([what = '', verdict]) => (test(verdict) ? what : [])));
  const failing = named((verdict) => verdict === 'fails');
  if (failing) return { refusal: `${name} fails ${failing}. Mend it before generating code from it.` };
  const open = named((verdict) => verdict !== 'holds');
  if (open) return { refusal: `${name} is not known to meet ${open}: ${describeLimit(result)}.`, undecided: true };
  return undefined;
}
