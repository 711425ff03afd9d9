import { entryOf, type Name, type ProcessDefinition, type Statement, type SyntaxId } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Location, Position } from 'vscode-languageserver-types';
import * as ast from '../generated/ast.js';
import type { Bindings } from '../problems/bindings.js';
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

/** Which of the copies of a piece of source an id belongs to. */
export interface Copy {
  /** The process of the program that holds it. */
  readonly process: SyntaxId;
  readonly bindings: Bindings;
}

/**
 * The way from the ids of a core program to the source, and back. Each process is lowered once as it is written, for
 * what is about its text. If it has anything to expand, the program holds copies of it instead.
 */
export class ProcessSourceMap {
  /** These four are of the processes as they are written, in the order in which they were lowered. */
  readonly occurrences: Occurrence[] = [];
  readonly definitions = new Map<ast.ProcessDeclaration, ProcessDefinition>();
  readonly statements = new Map<ast.ProcessStatement, Statement>();
  readonly blockEnds = new Map<ast.ProcessBlock, SyntaxId>();
  /** What the program holds for each process: its copies, or else the process as it is written. */
  readonly instances = new Map<ast.ProcessDeclaration, ProcessDefinition[]>();
  private readonly places: Place[] = [];
  private readonly copies: (Copy | undefined)[] = [];
  private byNode: Map<AstNode, SyntaxId[]> | undefined;

  add(place: Place, copy?: Copy): SyntaxId {
    this.copies.push(copy);
    return this.places.push(place) - 1;
  }

  /** The number of ids given out: they count from 0. */
  get size(): number {
    return this.places.length;
  }

  /** Nothing for an id of a process as it is written. */
  copyOf(id: SyntaxId): Copy | undefined {
    return this.copies[id];
  }

  /** The ids that stand for a written one in the copies of its process. */
  copiesOf(id: SyntaxId): (Copy & { readonly id: SyntaxId })[] {
    return this.namesakesOf(id).flatMap((other) => {
      const copy = this.copies[other];
      return copy ? { ...copy, id: other } : [];
    });
  }

  /** All the ids for the same piece of source, written or copied. */
  namesakesOf(id: SyntaxId): SyntaxId[] {
    if (!this.byNode) {
      this.byNode = new Map();
      for (const each of this.places.keys()) entryOf(this.byNode, this.nodeOf(each), () => []).push(each);
    }
    const part = partOf(this.places[id]);
    return (this.byNode.get(this.nodeOf(id)) ?? []).filter((other) => partOf(this.places[other]) === part);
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

function partOf(place: Place): string | undefined {
  return '$type' in place ? undefined : (place.property ?? place.keyword);
}
