import type { Protocol } from '../model/protocol.js';
import type { RuleCase, RuleEvent, StepPattern } from '../model/rules.js';
import { CRASH } from '../model/types.js';
import { asciiName, FreshNames, oneLine } from './fresh-names.js';
import { FAIRNESS_COMMENT, onEveryFairRun, type Mcrl2Formula } from './mcrl2-formulas.js';
import type { Mcrl2Names } from './mcrl2-names.js';

/** A formula for each rule, with a conjunct for each of its cases. */
export function ruleFormulas(protocol: Protocol, names: Mcrl2Names): Mcrl2Formula[] {
  const writer = new RuleWriter(protocol, names);
  // Some file systems take names that differ only in case for one.
  const taken = new FreshNames();
  return (protocol.rules ?? []).map(({ name, cases }) => {
    const spelled = asciiName(name, 'x').slice(0, 80);
    const suffix = taken.claim(spelled.toLowerCase()).slice(spelled.length);
    const lines = [
      `% The rule ${oneLine(name)}.`,
      ...(cases[0]?.mode === 'eventually'
        ? ['% Once it is armed, its event comes on every fair run.', FAIRNESS_COMMENT]
        : []),
      cases.map((each) => `(${writer.write(each)})`).join('\n&& ') || 'true',
    ];
    return { name: `rule-${spelled}${suffix}`, text: `${lines.join('\n')}\n` };
  });
}

class RuleWriter {
  constructor(
    private readonly protocol: Protocol,
    private readonly names: Mcrl2Names,
  ) {}

  /** A rule is armed just where some `after` step, or else the start, is followed by no step that disarms it. */
  write({ mode, after, events, until }: RuleCase): string {
    const arming = after ? `[true* . ${this.event(after)}] ` : '';
    const goals = events.map((event) => this.event(event));
    if (mode === 'eventually') return `${arming}[(!${goals[0]})*] ${onEveryFairRun(this.protocol, goals[0])}`;
    const never = arming + notAllOf(goals, until ? `!${this.event(until)}` : 'true');
    return mode === 'never' ? never : `!(${never})`;
  }

  private event(event: RuleEvent): string {
    return `(${event.map((pattern) => this.pattern(pattern)).join(' || ') || 'false'})`;
  }

  private pattern(pattern: StepPattern): string {
    if (pattern.kind === 'crashes') return `(exists a: Role . ${this.among('a', pattern.roles)}crash(a))`;
    const roles = this.among('a', pattern.from) + this.among('b', pattern.to);
    if (pattern.kind === 'received' && pattern.label === CRASH) return `(exists a, b: Role . ${roles}detect(b, a))`;
    const label = this.names.labels.get(pattern.label);
    if (!label) return 'false';
    const [sending, receiving] = this.protocol.queues ? ['send', 'receive'] : ['message', 'message'];
    const actions = pattern.kind === 'sent' ? [sending, 'lost'] : [receiving];
    return `(exists a, b: Role, d: Payload . ${roles}(${actions.map((action) => `${action}(a, b, ${label}, d)`).join(' || ')}))`;
  }

  /** The start of a conjunction; nothing if any role will do. */
  private among(variable: string, roles: readonly string[] | undefined): string {
    const tests = roles?.flatMap((role) => this.names.roles.get(role) ?? []).map((role) => `${variable} == ${role}`);
    return tests ? `val(${tests.join(' || ') || 'false'}) && ` : '';
  }
}

/** No run of steps that fit `armed` has a step for each goal. `seen` remembers them, and a step may be several at once. */
function notAllOf(goals: readonly string[], armed: string): string {
  if (goals.length === 1) return `[(${armed})* . (${armed} && ${goals[0]})] false`;
  const each = (write: (number: number) => string, separator = ', '): string =>
    goals.map((_, index) => write(index + 1)).join(separator);
  return `nu Z(${each((n) => `seen${n}: Bool = false`)}) . (
  val(!(${each((n) => `seen${n}`, ' && ')}))
  && forall ${each((n) => `is${n}`)}: Bool . [${armed}${each((n) => `\n    && (val(!is${n}) || ${goals[n - 1]})`, '')}
  ] Z(${each((n) => `seen${n} || is${n}`)})
)`;
}
