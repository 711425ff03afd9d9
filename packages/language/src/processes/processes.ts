import {
  ProgramTyping,
  type ProcessDefinition,
  type ProcessTyping,
  type Program,
  type SessionProtocol,
  type SyntaxId,
  type TypePlace,
} from '@crashstop/core';
import { AstUtils, type AstNode } from 'langium';
import type { Evaluator } from '../expansion/evaluator.js';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import { memoised } from '../memo.js';
import { visibleTopLevels } from '../names/declarations.js';
import { UNBOUND, type Bindings } from '../problems/bindings.js';
import { declarationsOf, fileOf, type SourceFile } from '../source/source-file.js';
import { Instantiation } from './instances.js';
import { mergedTyping } from './merged-typing.js';
import { ProcessSourceMap } from './source-map.js';

export interface ProgramPlace {
  readonly id: SyntaxId;
  readonly process: ProcessDefinition;
  readonly bindings: Bindings;
}

/** The processes that one version of a file can see or reach, as a typed core program. */
export class Processes {
  /** The file's own. */
  readonly declarations: readonly ast.ProcessDeclaration[];
  /** Its own, then those of the files that it imports. */
  readonly visible: readonly ast.ProcessDeclaration[];
  readonly map = new ProcessSourceMap();
  readonly program: Program;
  readonly typing: ProgramTyping;
  /** What went wrong in working out indices, and whether the copies passed their limit. */
  readonly expansion: Pick<Evaluator, 'problems' | 'exhausted'>;
  private readonly protocols = new Map<SessionProtocol, ast.ProtocolDeclaration>();

  /** A protocol as `new` sees it; nothing if it has errors. */
  readonly sessionOf = memoised((declaration: ast.ProtocolDeclaration): SessionProtocol | undefined => {
    const protocol = this.types.protocolOf(declaration);
    const session = protocol && { name: declaration.name, ...protocol };
    if (session) this.protocols.set(session, declaration);
    return session;
  });

  /** The protocols of the sessions that a call of this process can lead to. */
  readonly protocolsStartedBy = memoised((declaration: ast.ProcessDeclaration): ast.ProtocolDeclaration[] => {
    const sessions = this.typing.protocolsStartedBy(this.instancesOf(declaration));
    return [...sessions].flatMap((session) => this.declarationOf(session) ?? []);
  });

  /** The typing of a process as it is written. Nothing if it has indices, and no values for them. */
  readonly typingOf = memoised((declaration: ast.ProcessDeclaration): ProcessTyping | undefined => {
    const typings = this.instancesOf(declaration).map((definition) => this.typing.of(definition));
    return typings.length > 0 && this.isCopied(declaration) ? mergedTyping(this.map, typings) : typings.at(0);
  });

  constructor(
    readonly file: SourceFile,
    readonly types: MpstTypes,
  ) {
    this.declarations = declarationsOf(file).filter(ast.isProcessDeclaration);
    this.visible = visibleTopLevels(file).filter(ast.isProcessDeclaration);
    const instantiation = new Instantiation(types, this.sessionOf, this.map);
    instantiation.run(this.visible, this.declarations);
    this.expansion = instantiation.evaluator;
    const processes = new Map([...this.map.instances.values()].flat().map((definition) => [definition.id, definition]));
    this.program = { nodes: types.graph, typeNames: types.names, processes, protocols: () => this.knownProtocols() };
    this.typing = new ProgramTyping(this.program);
  }

  /** What the program holds of a process: one for each set of values of its indices. */
  instancesOf(declaration: ast.ProcessDeclaration): readonly ProcessDefinition[] {
    return this.map.instances.get(declaration) ?? [];
  }

  /** Whether the program holds copies of a process, and not the process as it is written. */
  isCopied(declaration: ast.ProcessDeclaration): boolean {
    return this.instancesOf(declaration).at(0) !== this.map.definitions.get(declaration);
  }

  /** Each place in the program that an id of a written process stands for. */
  copiesOf(id: SyntaxId): ProgramPlace[] {
    const declaration = AstUtils.getContainerOfType(this.map.nodeOf(id), ast.isProcessDeclaration);
    if (!declaration) return [];
    if (!this.isCopied(declaration)) return [{ id, process: this.instancesOf(declaration)[0], bindings: UNBOUND }];
    return this.map.copiesOf(id).flatMap((copy) => {
      const process = this.program.processes.get(copy.process);
      return process ? { ...copy, process } : [];
    });
  }

  /** This file's calls of processes in other files, whose own errors do not show here. */
  importedCalls(): { call: ast.Call; callee: ast.ProcessDeclaration }[] {
    return [...this.map.statements.keys()].filter(ast.isCall).flatMap((call) => {
      const callee = call.process?.ref;
      return callee && fileOf(call) === this.file && fileOf(callee) !== this.file ? { call, callee } : [];
    });
  }

  declarationOf(session: SessionProtocol): ast.ProtocolDeclaration | undefined {
    return this.protocols.get(session);
  }

  /** Those that are visible from any file with a process of the program. */
  private knownProtocols(): SessionProtocol[] {
    const files = new Set([...this.map.definitions.keys()].map(fileOf));
    const declarations = new Set([...files].flatMap(visibleTopLevels).filter(ast.isProtocolDeclaration));
    return [...declarations].flatMap((declaration) => this.sessionOf(declaration) ?? []);
  }

  /** The statements of a protocol that a node stands for, or the messages that one of its branches does. */
  sourcesOf({ node, label }: TypePlace): AstNode[] {
    return this.types.sites[node].flatMap(({ statement, messages }) =>
      label === undefined ? statement : (messages.get(label) ?? []),
    );
  }
}
