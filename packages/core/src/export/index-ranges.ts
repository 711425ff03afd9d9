/** `for` clauses, and an expression over their indices for each column of a table. */
export interface IndexRanges {
  readonly ranges: readonly string[];
  readonly expressions: readonly string[];
}

interface Index {
  readonly name: string;
  /** By row. */
  readonly values: readonly number[];
}

const INDEX_NAMES = ['i', 'j', 'k'];

/**
 * Finds loops that give exactly these rows of numbers: lines, rings, grids and triangles. Each column follows from the
 * indices so far, or is a new index that runs between two bounds which do.
 */
export function rangesGiving(rows: readonly (readonly number[])[]): IndexRanges | undefined {
  const indices: Index[] = [];
  const ranges: string[] = [];
  const expressions: string[] = [];
  for (const column of rows[0].keys()) {
    const values = rows.map((row) => row[column]);
    const expression = expressionFor(values, indices);
    const name = INDEX_NAMES.at(indices.length);
    if (expression === undefined) {
      const range = rangeOf(values, indices);
      if (!name || !range) return undefined;
      indices.push({ name, values });
      ranges.push(`for ${name} in ${range}`);
    }
    expressions.push(expression ?? (name as string));
  }
  return { ranges, expressions };
}

function rangeOf(values: readonly number[], indices: readonly Index[]): string | undefined {
  const keys = values.map((_, row) => indices.map((index) => index.values[row]).join());
  const groups = new Map(keys.map((key) => [key, new Set<number>()]));
  keys.forEach((key, row) => groups.get(key)?.add(values[row]));
  const bounds = new Map([...groups].map(([key, group]) => [key, [Math.min(...group), Math.max(...group)]]));
  if ([...bounds].some(([key, [low, high]]) => high - low + 1 !== groups.get(key)?.size)) return undefined;
  const [low, high] = [0, 1].map((side) =>
    expressionFor(
      keys.map((key) => bounds.get(key)?.[side] as number),
      indices,
    ),
  );
  return low && high && `${low}..${high}`;
}

function expressionFor(wanted: readonly number[], indices: readonly Index[]): string | undefined {
  if (wanted.every((value) => value === wanted[0])) return `${wanted[0]}`;
  const size = wanted.reduce((most, value) => Math.max(most, value));
  for (const { name, values } of indices) {
    const [offset, sum] = [wanted[0] - values[0], wanted[0] + values[0]];
    const turn = (((offset - 1) % size) + size) % size;
    const candidates: [string, (value: number) => number][] = [
      [offset === 0 ? name : `${name} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`, (value) => value + offset],
      [`${sum} - ${name}`, (value) => sum - value],
      [`${turn === 0 ? name : `(${name} + ${turn})`} % ${size} + 1`, (value) => ((value + turn) % size) + 1],
    ];
    const match = candidates.find(([, evaluate]) => values.every((value, row) => evaluate(value) === wanted[row]));
    if (match) return match[0];
  }
  return undefined;
}
