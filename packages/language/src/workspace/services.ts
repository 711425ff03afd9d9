import {
  createDefaultCoreModule,
  createLangiumParser,
  CstNodeBuilder,
  createDefaultSharedCoreModule,
  DefaultValueConverter,
  EmptyFileSystem,
  inject,
  type CstNode,
  type GrammarAST,
  type LangiumCoreServices,
  type LangiumParser,
  type Module,
  type PartialLangiumCoreServices,
  type ValueType,
} from 'langium';
import { CrashstopGeneratedSharedModule, MpstGeneratedModule, MpstkGeneratedModule } from '../generated/module.js';
import { FileScopeProvider } from '../names/scope-provider.js';
import { ContextualLexer, NamesFirstTokenBuilder } from '../syntax/lexer.js';
import { plainParserMessages } from '../syntax/parser-messages.js';
import { nameOfWord, type Token } from '../syntax/tokens.js';

class NameConverter extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, cstNode: CstNode): ValueType {
    return rule.name === 'ID' ? nameOfWord(input) : super.runConverter(rule, input, cstNode);
  }
}

/** Langium looks for a place for the comments before each statement even if there are none, in time that grows with the block. */
class LinearCstBuilder extends CstNodeBuilder {
  override addHiddenNodes(tokens: Token[]): void {
    if (tokens.length > 0) super.addHiddenNodes(tokens);
  }
}

function parserOf(services: LangiumCoreServices): LangiumParser {
  // The field is private, and Langium has no service for it.
  return Object.assign(createLangiumParser(services), { nodeBuilder: new LinearCstBuilder() } as object);
}

const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), CrashstopGeneratedSharedModule);

/** `onSyntaxError` hears of each token that the parser stumbles over. */
export function createServices(grammar: 'mpst' | 'mpstk', onSyntaxError: (token: Token) => void): LangiumCoreServices {
  const crashstopModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
    parser: {
      TokenBuilder: () => new NamesFirstTokenBuilder(),
      Lexer: (services) => new ContextualLexer(services),
      LangiumParser: parserOf,
      ValueConverter: () => new NameConverter(),
      ParserErrorMessageProvider: () =>
        plainParserMessages(grammar === 'mpst' ? 'MpstFile' : 'MpstkFile', onSyntaxError),
    },
    references: {
      ScopeProvider: () => new FileScopeProvider(),
    },
  };
  return inject(
    createDefaultCoreModule({ shared }),
    grammar === 'mpst' ? MpstGeneratedModule : MpstkGeneratedModule,
    crashstopModule,
  );
}
