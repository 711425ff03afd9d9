import { ProgramTyping, type ProcessTyping, type Program, type SessionProtocol, type TypePlace } from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import { memoised } from '../memo.js';
import { visibleTopLevels } from '../names/declarations.js';
import { declarationsOf, fileOf, type SourceFile } from '../source/source-file.js';
import { ProcessLowering } from './lowering.js';
import { ProcessSourceMap } from './source-map.js';

/** The processes that one version of a file can see or reach, as a typed core program. */
export class Processes {
  /** The file's own. */
  readonly declarations: readonly ast.ProcessDeclaration[];
  /** Its own, then those of the files that it imports. */
  readonly visible: readonly ast.ProcessDeclaration[];
  readonly map = new ProcessSourceMap();
  readonly program: Program;
  readonly typing: ProgramTyping;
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
    const definition = this.map.definitions.get(declaration);
    const sessions = definition ? this.typing.protocolsStartedBy(definition) : [];
    return [...sessions].flatMap((session) => this.declarationOf(session) ?? []);
  });

  constructor(
    readonly file: SourceFile,
    readonly types: MpstTypes,
  ) {
    this.declarations = declarationsOf(file).filter(ast.isProcessDeclaration);
    this.visible = visibleTopLevels(file).filter(ast.isProcessDeclaration);
    new ProcessLowering(types, this.sessionOf, this.map).lower(this.visible);
    const processes = new Map([...this.map.definitions.values()].map((definition) => [definition.id, definition]));
    this.program = { nodes: types.graph, typeNames: types.names, processes, protocols: () => this.knownProtocols() };
    this.typing = new ProgramTyping(this.program);
  }

  typingOf(declaration: ast.ProcessDeclaration): ProcessTyping | undefined {
    const definition = this.map.definitions.get(declaration);
    return definition && this.typing.of(definition);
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
