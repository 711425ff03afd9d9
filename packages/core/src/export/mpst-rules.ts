import { memberNamed } from '../model/members.js';
import { writeLabel, writeName } from '../model/names.js';
import type { Rule, RuleCase, RuleEvent, StepPattern } from '../model/rules.js';
import { CRASH } from '../model/types.js';
import { FreshNames, oneLine } from './fresh-names.js';
import { rangesGiving } from './index-ranges.js';
import type { RoleSpelling } from './mpst-roles.js';

/** Bare, these would be ambiguous in a rule: `sent or()` is also `sent` or the empty label. */
const RULE_WORDS = /^(after|never|possibly|eventually|until|sent|and|or|from|to|crashes)$/;

function quoted(name: string, write: (name: string) => string): string {
  return RULE_WORDS.test(name) ? `\`${name}\`` : write(name);
}

/** A line for each rule, whose cases are folded back into a `for`. Where none gives them, each is a rule of its own. */
export function rulesToMpst(rules: readonly Rule[], roles: RoleSpelling): string[] {
  const names = new FreshNames(rules.map(({ name }) => name));
  return rules.flatMap(({ name, cases }) => {
    if (cases.length === 0) return [`// The rule ${oneLine(name)} says nothing at this size.`];
    const rows = cases.map((): number[] => []);
    const shapes = cases.map((each, row) => writeCase(each, roles, (number) => `${rows[row].push(number)}`));
    const loops = shapes.every((shape) => shape === shapes[0]) ? rangesGiving(rows) : undefined;
    if (!loops)
      return cases.map(
        (each, row) => `rule ${writeName(names.claim(`${name}_${row + 1}`))}: ${writeCase(each, roles, String)};`,
      );
    let column = 0;
    const body = writeCase(cases[0], roles, () => loops.expressions[column++]);
    return [`rule ${[writeName(name), ...loops.ranges].join(' ')}: ${body};`];
  });
}

/** `writeNumber` is given each member's number, in the same order every time. */
function writeCase(rule: RuleCase, roles: RoleSpelling, writeNumber: (number: number) => string): string {
  const writeRoles = (names: readonly string[]): string[] => {
    const whole = roles.familyOf(names[0]);
    if (whole?.members && names.length > 1 && whole.members.join() === names.join())
      return [quoted(whole.name, writeName)];
    return names.map((name) => {
      const member = roles.familyOf(name) && memberNamed(name);
      return member ? `${quoted(member.family, writeName)}[${writeNumber(member.number)}]` : quoted(name, writeName);
    });
  };
  const writePattern = (pattern: StepPattern): string[] => {
    if (pattern.kind === 'crashes') return writeRoles(pattern.roles).map((role) => `${role} crashes`);
    const { kind, label, from, to } = pattern;
    const message = `${kind === 'sent' ? 'sent ' : ''}${label === CRASH ? CRASH : `${quoted(label, writeLabel)}()`}`;
    const senders = from ? writeRoles(from).map((role) => ` from ${role}`) : [''];
    const receivers = to ? writeRoles(to).map((role) => ` to ${role}`) : [''];
    return senders.flatMap((sender) => receivers.map((receiver) => message + sender + receiver));
  };
  const writeEvent = (event: RuleEvent, isBesideAnd = false): string => {
    const alternatives = event.flatMap(writePattern);
    return isBesideAnd && alternatives.length > 1 ? `(${alternatives.join(' or ')})` : alternatives.join(' or ');
  };
  const { mode, after, events, until } = rule;
  return [
    ...(after ? ['after', writeEvent(after)] : []),
    mode,
    events.map((event) => writeEvent(event, events.length > 1)).join(' and '),
    ...(until ? ['until', writeEvent(until)] : []),
  ].join(' ');
}
