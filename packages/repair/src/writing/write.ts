import type { ProtocolModel } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Budget } from '../search/budget.js';
import { localChanges, type Changes, type StopsAnyway } from '../search/changes.js';
import { globalChanges } from '../search/global-changes.js';
import type { Recovery } from '../search/recovery.js';
import { writeCtx } from './ctx.js';
import { emptyHandlers, handlersFor } from './handlers.js';
import { MpstWriter } from './mpst.js';
import type { Obstacle } from './preparation.js';
import { TooLong } from './script.js';
import { Source } from './source.js';

/** One way to write a recovery. Only a check of the text can tell whether it means what it should. */
export interface Written {
  readonly text: string;
  /** How long it counts as, beside the other ways. */
  readonly cost: number;
  readonly obstacles: readonly Obstacle[];
}

interface Style {
  readonly tries: boolean;
  /** Whether statements may follow a choice. */
  readonly joins: boolean;
  readonly wakes: boolean;
  readonly weight: number;
}

/** The ways to write a recovery into its protocol's file; with `only`, just the crash branch of that statement. */
export function waysToWrite(model: ProtocolModel, recovery: Recovery, budget: Budget, only?: AstNode): Written[] {
  return stylesFor(new Source(model, recovery), only).flatMap(({ tries, joins, wakes, weight }, index): Written[] => {
    if (index > 0 && budget.isSpent) return [];
    const source = new Source(model, recovery);
    const stopsAnyway: StopsAnyway = tries ? emptyHandlers(source) : () => false;
    const all = model.global
      ? globalChanges(recovery, model.global, { stopsAnyway, wakes })
      : localChanges(recovery, stopsAnyway);
    const changes: Changes =
      only && model.global
        ? { ...all, tails: [], branches: all.branches.filter(({ place }) => source.siteAt(place).statement === only) }
        : all;
    try {
      const writer = source.file.notation === 'mpstk' ? undefined : new MpstWriter(source, changes, joins);
      const text = writer?.write(tries ? handlersFor(source, changes, stopsAnyway) : []) ?? writeCtx(source, changes);
      // A line counts for as much as the characters on a short one.
      const cost = weight * (text.replace(/^\s+/gm, '').length + 40 * text.split('\n').length);
      return [{ text, cost, obstacles: writer?.obstacles ?? [] }];
    } catch (error) {
      if (error instanceof TooLong) return [];
      throw error;
    }
  });
}

function stylesFor({ file, model, recovery }: Source, only: AstNode | undefined): Style[] {
  const plain: Style = { tries: false, joins: true, wakes: false, weight: 1 };
  // A `try` keeps the user's statements together. nuScr reads statements after a choice, but then refuses them.
  const preferred =
    file.notation === 'scribble'
      ? [{ ...plain, joins: false, weight: 0.6 }]
      : file.notation === 'mpst' && !only
        ? [{ ...plain, tries: true, weight: 0.8 }]
        : [];
  const styles = [...preferred, plain];
  const mayWatch = model.isGlobal && recovery.plan.decisions.size > 0;
  return mayWatch ? [...styles, ...styles.map((style) => ({ ...style, wakes: true }))] : styles;
}
