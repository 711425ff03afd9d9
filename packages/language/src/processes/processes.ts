import {
  ProgramTyping,
  type NodeId,
  type ProcessTyping,
  type Program,
  type SessionProtocol,
  type TypePlace,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import type { MpstTypes } from '../lowering/mpst-types.js';
import { memoised } from '../memo.js';
import { declarationsOf, visibleTopLevels } from '../names/declarations.js';
import type { SourceFile } from '../workspace/source-file.js';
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
    const roles = this.types.rolesOf(declaration);
    const session = roles && {
      name: declaration.name,
      roles,
      maxCrashes: declaration.budget ? Number(declaration.budget.count) : null,
    };
    if (session) this.protocols.set(session, declaration);
    return session;
  });

  constructor(
    readonly file: SourceFile,
    readonly types: MpstTypes,
  ) {
    this.declarations = declarationsOf(file).filter(ast.isProcessDeclaration);
    this.visible = visibleTopLevels(file).filter(ast.isProcessDeclaration);
    new ProcessLowering(types, this.sessionOf, this.map).lower(this.visible);
    const processes = new Map([...this.map.definitions.values()].map((definition) => [definition.id, definition]));
    const typeNames = new Map<NodeId, string>();
    for (let node = 0; processes.size > 0 && node < types.graph.length; node++) {
      const name = types.nameOf(node);
      if (name !== undefined) typeNames.set(node, name);
    }
    this.program = { nodes: types.graph, typeNames, processes };
    this.typing = new ProgramTyping(this.program);
  }

  typingOf(declaration: ast.ProcessDeclaration): ProcessTyping | undefined {
    const definition = this.map.definitions.get(declaration);
    return definition && this.typing.of(definition);
  }

  declarationOf(session: SessionProtocol): ast.ProtocolDeclaration | undefined {
    return this.protocols.get(session);
  }

  /** The statements of a protocol that a node stands for, or the messages that one of its branches does. */
  sourcesOf({ node, label }: TypePlace): AstNode[] {
    return this.types.sites[node].flatMap(({ statement, messages }) =>
      label === undefined ? statement : (messages.get(label) ?? []),
    );
  }
}
