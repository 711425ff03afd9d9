import type { Lane, Row, Sequence } from './sequence.js';

/** The members of a family that a run does not touch share one lane, in the place of the first of them. */
export function foldLanes(sequence: Sequence): Sequence {
  const { lanes } = sequence;
  const kept = lanesThatMatter(sequence);
  const families = new Map<string, Lane[]>();
  for (const lane of lanes) {
    if (!lane.member || kept.has(lane.name)) continue;
    const idle = families.get(lane.member.family) ?? [];
    families.set(lane.member.family, idle);
    idle.push(lane);
  }
  const replacements = new Map<Lane, Lane[]>();
  for (const [family, idle] of families) {
    if (idle.length > 1) idle.forEach((lane, index) => replacements.set(lane, index > 0 ? [] : [fold(family, idle)]));
  }
  return { ...sequence, lanes: lanes.flatMap((lane) => replacements.get(lane) ?? lane) };
}

/** Those that a row names, one at fault at least, and whomever these are left waiting for, if they are at fault. */
function lanesThatMatter({ lanes, rows }: Sequence): Set<string | undefined> {
  const touched = new Set(rows.flatMap(rolesIn));
  const atFault = lanes.filter((lane) => lane.atFault);
  const shown = atFault.filter(({ name, member }) => !member || touched.has(name));
  const blamed = shown.length > 0 ? shown : atFault.slice(0, 1);
  return new Set([...touched, ...blamed.flatMap(({ name, ending }) => [name, ending?.peer])]);
}

function rolesIn(row: Row): (string | undefined)[] {
  if ('from' in row) return [row.from, row.to];
  if (row.kind === 'detect') return [row.role, row.crashed];
  return row.kind === 'choose' ? [row.role, row.to] : [row.role];
}

function fold(family: string, members: readonly Lane[]): Lane {
  const [{ ending }] = members;
  const waiting = members.filter((lane) => lane.ending?.isWaiting).length;
  const summary =
    waiting === members.length ? 'each waits' : `${waiting || 'none'} of them wait${waiting > 1 ? '' : 's'}`;
  return {
    name: `${family}[${describeNumbers(members.map(({ member }) => member?.number ?? 0))}]`,
    reliable: members.every((lane) => lane.reliable),
    atFault: members.some((lane) => lane.atFault),
    folded: members.length,
    ending: members.every((lane) => lane.ending?.text === ending?.text)
      ? ending && { ...ending, text: `each ${ending.text}` }
      : { text: summary, isWaiting: waiting > 0 },
  };
}

/** "1, 3..50" */
function describeNumbers(numbers: readonly number[]): string {
  const ranges: number[][] = [];
  for (const number of numbers) {
    const last = ranges.at(-1);
    if (last?.at(-1) === number - 1) last[1] = number;
    else ranges.push([number]);
  }
  return ranges.map((range) => range.join('..')).join(', ');
}
