import type { Name, ProcessDefinition, Statement, SyntaxId } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Location, Position } from 'vscode-languageserver-types';
import * as ast from '../generated/ast.js';
import { locate, rangeContains, type Place } from '../problems/problem.js';

/** A name in a process that only typing can resolve. */
export interface Occurrence {
  /** A `role` is the one in `s[Role]`, and a `peer` the one that a send or receive talks to. */
  readonly kind: 'binder' | 'variable' | 'role' | 'peer' | 'label';
  readonly name: Name;
  /** What the typing's tables know it by: the reference that a variable or role is part of, else the name itself. */
  readonly typedAs: SyntaxId;
  readonly process: ast.ProcessDeclaration;
}

/** The way from the ids of a core program to the source, and back. */
export class ProcessSourceMap {
  /** In the order in which they were lowered. */
  readonly occurrences: Occurrence[] = [];
  readonly definitions = new Map<ast.ProcessDeclaration, ProcessDefinition>();
  readonly statements = new Map<ast.ProcessStatement, Statement>();
  readonly blockEnds = new Map<ast.ProcessBlock, SyntaxId>();
  private readonly places: Place[] = [];

  add(place: Place): SyntaxId {
    return this.places.push(place) - 1;
  }

  /** The number of ids given out: they count from 0. */
  get size(): number {
    return this.places.length;
  }

  /** The occurrence that the cursor is in, or just after. */
  occurrenceAt(uri: string, position: Position): Occurrence | undefined {
    const isHere = (location: Location): boolean => location.uri === uri && rangeContains(location.range, position);
    const process = [...this.definitions.keys()].findLast((declaration) => isHere(locate(declaration)));
    return this.occurrences.find(
      (occurrence) =>
        occurrence.process === process &&
        isHere(locate(this.nodeOf(occurrence.name.id))) &&
        isHere(this.locate(occurrence.name.id)),
    );
  }

  nodeOf(id: SyntaxId): AstNode {
    const place = this.places[id];
    return '$type' in place ? place : place.node;
  }

  /** For a statement that holds others, its opening words only. For a block, its closing brace. */
  locate(id: SyntaxId): Location {
    const place = this.places[id];
    const whole = locate(place);
    if (!ast.isReceive(place) || place.pattern || !place.channel) return whole;
    return { uri: whole.uri, range: { start: whole.range.start, end: locate(place.channel).range.end } };
  }
}
