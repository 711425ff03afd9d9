import type { Script, Statement } from './script.js';

/** What one statement of the source needs, for one value of each index in scope there. */
export interface Instance {
  readonly indices: ReadonlyMap<string, number>;
  readonly script: Script;
}

export interface Families {
  /** Each family's size, and how its declaration writes that. */
  readonly sizes: ReadonlyMap<string, { readonly value: number; readonly text: string }>;
  /** A name for a new index. */
  readonly index: string;
}

/** A way to write a number. */
interface Reading {
  readonly text: string;
  readonly value: (indices: Instance['indices']) => number;
}

/** Some statements as they could be written, and what they come to in an instance, each as JSON. */
interface Piece {
  readonly written: Script;
  readonly expanded: (indices: Instance['indices']) => string[];
  /** How many statements of the example it stands for. */
  readonly length: number;
}

const MEMBER = /"([^"]+)\[(\d+)\]"/g;
const MAX_PERIOD = 4;
const MAX_TRIES = 3000;

/**
 * One script that comes to each instance's own: members are written by the indices in scope, and runs over a family as
 * `for`. Instances that fit no one pattern are told apart by `if`.
 */
export function forAllMembers(instances: readonly Instance[], families: Families): Script {
  const longestFirst = instances.toSorted((a, b) => b.script.length - a.script.length);
  const whole = patternOf(longestFirst, families);
  if (whole) return whole;
  const groups: { members: Instance[]; body: Script }[] = [];
  for (const instance of longestFirst) {
    const joins = (group: (typeof groups)[number]): boolean => {
      const body = patternOf([...group.members, instance], families);
      if (body) Object.assign(group, { members: [...group.members, instance], body });
      return body !== undefined;
    };
    if (!groups.some(joins))
      groups.push({ members: [instance], body: patternOf([instance], families) ?? instance.script });
  }
  groups.sort((a, b) => a.members.length - b.members.length || b.body.length - a.body.length);
  const arms = groups.map(({ members, body }, position) => {
    const later = groups.slice(position + 1).flatMap((group) => group.members);
    return { condition: later.length > 0 ? conditionFor(members, later, families) : undefined, body };
  });
  return [{ kind: 'if', arms: arms.filter(({ condition, body }) => condition !== undefined || body.length > 0) }];
}

/** Reads the first instance piece by piece, keeping to the readings that the others bear out. */
function patternOf(instances: readonly Instance[], families: Families): Script | undefined {
  const texts = instances.map(({ script }) => script.map((statement) => JSON.stringify(statement)));
  const [example] = texts;
  if (!example.some((text) => text.match(MEMBER)))
    return texts.every((text) => text.join() === example.join()) ? instances[0].script : undefined;
  const piecesAt = (start: number): Iterator<Piece> => pieces(example, start, instances[0].indices, families);
  const path = [{ cursors: texts.map(() => 0), untried: piecesAt(0), written: [] as Script }];
  for (let tries = 0, top = path.at(-1); top && tries < MAX_TRIES + example.length; tries++, top = path.at(-1)) {
    const { cursors, untried, written } = top;
    if (cursors.every((cursor, index) => cursor === texts[index].length)) return written;
    const next = untried.next();
    if (next.done) {
      path.pop();
      continue;
    }
    const expansions = instances.map(({ indices }) => next.value.expanded(indices));
    if (!expansions.every((own, index) => own.every((text, at) => text === texts[index][cursors[index] + at])))
      continue;
    path.push({
      cursors: cursors.map((cursor, index) => cursor + expansions[index].length),
      untried: piecesAt(cursors[0] + next.value.length),
      written: [...written, ...next.value.written],
    });
  }
  return undefined;
}

/** Long runs first, then the statement alone, then runs that happen to be of one member in the example. */
function* pieces(texts: string[], start: number, indices: Instance['indices'], families: Families): Generator<Piece> {
  if (start >= texts.length) return;
  const runs = runsAt(texts, start);
  const numbered = (family: string, number: number): Reading[] => readingsOf(number, family, indices, families);
  function* looped({ body, family, first, varying, count }: Run): Generator<Piece> {
    for (const low of numbered(family, first)) {
      for (const high of numbered(family, first + count - 1)) {
        for (const fixed of assignments(body, numbered, varying)) {
          const inner = parsed(
            filled(body, (number) => fixed.get(number)?.text ?? shifted(families.index, number - first)),
          );
          const size = families.sizes.get(family)?.text;
          yield {
            length: body.length * count,
            written:
              low.text === '1' && high.text === size && inner.length === 1 && isSendToIndex(inner[0], families)
                ? [{ ...inner[0], to: [family] }]
                : [{ kind: 'for', range: `${families.index} in ${low.text}..${high.text}`, body: inner }],
            expanded: (values) =>
              Array.from({ length: high.value(values) - low.value(values) + 1 }).flatMap((_, step) =>
                filled(body, (number) => fixed.get(number)?.value(values) ?? low.value(values) + step + number - first),
              ),
          };
        }
      }
    }
  }
  for (const run of runs.filter(({ count }) => count > 1)) yield* looped(run);
  const alone = [texts[start]];
  for (const fixed of assignments(alone, numbered)) {
    yield {
      length: 1,
      written: parsed(filled(alone, (number) => (fixed.get(number) as Reading).text)),
      expanded: (values) => filled(alone, (number) => (fixed.get(number) as Reading).value(values)),
    };
  }
  for (const run of runs.filter(({ count }) => count === 1)) yield* looped(run);
}

/** Statements that come `count` times, with the `varying` members replaced by the next each time. */
interface Run {
  readonly body: string[];
  readonly family: string;
  readonly first: number;
  readonly varying: readonly number[];
  readonly count: number;
}

function runsAt(texts: readonly string[], start: number): Run[] {
  const runs: Run[] = [];
  for (let period = 1; period <= Math.min(MAX_PERIOD, texts.length - start); period++) {
    const body = texts.slice(start, start + period);
    const members = membersIn(body.slice(0, 1));
    const numbers = [...members.keys()];
    for (const varying of [...numbers.map((number) => [number]), ...(numbers.length > 1 ? [numbers] : [])]) {
      const repeats = (step: number): boolean =>
        filled(body, (number) => (varying.includes(number) ? number + step : number)).every(
          (text, at) => text === texts[start + step * period + at],
        );
      let most = 1;
      while (repeats(most)) most++;
      const [first] = varying;
      // The last of a run may belong to what follows it.
      for (const count of new Set([most, Math.max(1, most - 1), 1]))
        runs.push({ body, family: members.get(first) as string, first, varying, count });
    }
  }
  return runs.sort(
    (a, b) => Number(b.count > 1) * b.count * b.body.length - Number(a.count > 1) * a.count * a.body.length,
  );
}

/** Each way to read the members' numbers in some statements, but for one that varies. */
function assignments(
  texts: readonly string[],
  readings: (family: string, number: number) => Reading[],
  varying: readonly number[] = [],
): Map<number, Reading>[] {
  let all = [new Map<number, Reading>()];
  for (const [number, family] of membersIn(texts)) {
    if (varying.includes(number)) continue;
    all = all.flatMap((known) => readings(family, number).map((reading) => new Map(known).set(number, reading)));
    all = all.slice(0, MAX_TRIES / 10);
  }
  return all;
}

/** The ways to write a member's number, the likeliest to hold at other sizes first. */
function readingsOf(number: number, family: string, indices: Instance['indices'], { sizes }: Families): Reading[] {
  const fixed = (text: string, value: number): Reading => ({ text, value: () => value });
  const { text: size = '0', value: count = 0 } = sizes.get(family) ?? {};
  const divisor = /\W/.test(size) ? `(${size})` : size;
  const by = (text: (name: string) => string, value: (index: number) => number): Reading[] =>
    [...indices.keys()].map((name) => ({ text: text(name), value: (values) => value(values.get(name) ?? NaN) }));
  const plus = (step: number): Reading[] =>
    by(
      (name) => shifted(name, step),
      (index) => index + step,
    );
  const all = [
    ...plus(0),
    fixed('1', 1),
    fixed(size, count),
    ...[1, -1, 2].flatMap(plus),
    fixed(`${size} - 1`, count - 1),
    ...by(
      (name) => `${name} % ${divisor} + 1`,
      (index) => (index % count) + 1,
    ),
    ...by(
      (name) => `(${name} + ${size} - 2) % ${divisor} + 1`,
      (index) => ((index + count - 2) % count) + 1,
    ),
    fixed(`${number}`, number),
  ].filter(({ value }) => value(indices) === number);
  return [...new Map(all.map((reading) => [reading.text, reading])).values()];
}

/** True of `members` and false of `others`, by as few indices as will do. */
function conditionFor(members: readonly Instance[], others: readonly Instance[], { sizes }: Families): string {
  const names = [...members[0].indices.keys()];
  const separates = (name: string): boolean =>
    !others.some((other) => members.some(({ indices }) => indices.get(name) === other.indices.get(name)));
  const used = names.some(separates) ? names.filter(separates).slice(0, 1) : names;
  const written = (value: number | undefined): string =>
    [...sizes.values()].find((size) => size.value === value && value > 1)?.text ?? `${value}`;
  const cases = members.map(({ indices }) =>
    used.map((name) => `${name} == ${written(indices.get(name))}`).join(' && '),
  );
  return [...new Set(cases)].join(' || ');
}

function isSendToIndex(statement: Statement, { index }: Families): statement is Statement & { kind: 'message' } {
  const uses = (role: string): boolean => role.endsWith(`[${index}]`);
  return statement.kind === 'message' && uses(statement.to[0]) && !uses(statement.from);
}

function shifted(name: string, step: number): string {
  return step === 0 ? name : `${name} ${step > 0 ? '+' : '-'} ${Math.abs(step)}`;
}

function membersIn(texts: readonly string[]): Map<number, string> {
  return new Map([...texts.join().matchAll(MEMBER)].map(([, family, number]) => [Number(number), family]));
}

function filled(texts: readonly string[], write: (number: number) => number | string): string[] {
  return texts.map((text) =>
    text.replace(MEMBER, (_, family: string, number: string) => `"${family}[${write(Number(number))}]"`),
  );
}

function parsed(texts: readonly string[]): Script {
  return texts.map((text) => JSON.parse(text) as Statement);
}
