import * as ast from '../generated/ast.js';
import { visibleConstants } from '../names/integers.js';
import { errorAt, type Problem } from '../problems/problem.js';
import { isIntact } from '../source/intact.js';
import { declarationsOf, fileOf, filesUnder, type SourceFile } from '../source/source-file.js';
import { integerOf, NoValue } from './arithmetic.js';

interface Evaluated {
  readonly value: number | NoValue;
  readonly uses: readonly ast.Constant[];
}

/** The constants that `--set` can replace: those of a file, and of all that its imports lead to. */
export function settableConstants(file: SourceFile): ast.Constant[] {
  return filesUnder(file).flatMap(constantsIn);
}

function constantsIn(file: SourceFile): ast.Constant[] {
  return declarationsOf(file).filter(ast.isConstant);
}

/** The values of the constants, in a file and in its imports, with that file's replacements. */
export class Constants {
  private readonly evaluated = new Map<ast.Constant, Evaluated>();
  private readonly begun = new Set<SourceFile>();

  constructor(private readonly file: SourceFile) {}

  /** Nothing if it has an error. */
  valueOf(constant: ast.Constant): number | undefined {
    const value = this.evaluate(constant)?.value;
    return typeof value === 'number' ? value : undefined;
  }

  /** The value of a constant where it is used. One of another file that has none is reported here. */
  valueAt(use: ast.VariableUse, constant: ast.Constant): number | NoValue {
    const value = this.evaluate(constant)?.value;
    if (typeof value === 'number') return value;
    if (value === undefined)
      return new NoValue(
        use,
        `${constant.name} has no value yet here. A constant may use only earlier ones, and never itself.`,
      );
    return fileOf(constant) === this.file
      ? new NoValue()
      : new NoValue(use, `${constant.name} has no value. ${value.message ?? 'Mend the errors in its own file.'}`);
  }

  /** The values of these constants and of all that they are worked out from, in the order of the source. */
  valuesBehind(used: Iterable<ast.Constant>): Map<string, number> {
    const all = new Set(used);
    for (const constant of all) for (const other of this.evaluate(constant)?.uses ?? []) all.add(other);
    return new Map(
      [...this.evaluated].flatMap(([constant, { value }]): [string, number][] =>
        all.has(constant) && typeof value === 'number' ? [[constant.name, value]] : [],
      ),
    );
  }

  /** What is wrong with the file's own constants. */
  problems(): Problem[] {
    return constantsIn(this.file).flatMap((constant) => {
      const value = this.evaluate(constant)?.value;
      return value instanceof NoValue && value.at && value.message
        ? errorAt('bad-expression', value.at, value.message)
        : [];
    });
  }

  /** A file's constants are worked out in order, so a later one, or one in a cycle of imports, is not there yet. */
  private evaluate(wanted: ast.Constant): Evaluated | undefined {
    const file = fileOf(wanted);
    if (!this.begun.has(file)) {
      this.begun.add(file);
      for (const constant of constantsIn(file)) this.evaluated.set(constant, this.workOut(constant));
    }
    return this.evaluated.get(wanted);
  }

  private workOut(constant: ast.Constant): Evaluated {
    const uses: ast.Constant[] = [];
    if (!isIntact(constant)) return { value: new NoValue(), uses };
    const value =
      this.file.constants.get(constant.name) ??
      integerOf(constant.value, (use) => {
        const other = visibleConstants(fileOf(use)).get(use.variable);
        if (!other) return new NoValue();
        uses.push(other);
        return this.valueAt(use, other);
      });
    return { value, uses };
  }
}
