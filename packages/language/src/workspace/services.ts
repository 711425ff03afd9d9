import {
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  DefaultValueConverter,
  EmptyFileSystem,
  inject,
  type CstNode,
  type GrammarAST,
  type LangiumCoreServices,
  type Module,
  type PartialLangiumCoreServices,
  type ValueType,
} from 'langium';
import { CrashstopGeneratedSharedModule, MpstGeneratedModule, MpstkGeneratedModule } from '../generated/module.js';
import { ContextualLexer, NamesFirstTokenBuilder } from '../syntax/lexer.js';
import { plainParserMessages } from '../syntax/parser-messages.js';
import { nameOfWord, type Token } from '../syntax/tokens.js';
import { createLeanParser, LeanLinker } from './lean-trees.js';

class NameConverter extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, cstNode: CstNode): ValueType {
    return rule.name === 'ID' ? nameOfWord(input) : super.runConverter(rule, input, cstNode);
  }
}

const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), CrashstopGeneratedSharedModule);

/** `onSyntaxError` hears of each token that the parser stumbles over. */
export function createServices(grammar: 'mpst' | 'mpstk', onSyntaxError: (token: Token) => void): LangiumCoreServices {
  const crashstopModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
    parser: {
      TokenBuilder: () => new NamesFirstTokenBuilder(),
      Lexer: (services) => new ContextualLexer(services),
      LangiumParser: createLeanParser,
      ValueConverter: () => new NameConverter(),
      ParserErrorMessageProvider: () =>
        plainParserMessages(grammar === 'mpst' ? 'MpstFile' : 'MpstkFile', onSyntaxError),
    },
    references: {
      Linker: (services) => new LeanLinker(services),
    },
  };
  return inject(
    createDefaultCoreModule({ shared }),
    grammar === 'mpst' ? MpstGeneratedModule : MpstkGeneratedModule,
    crashstopModule,
  );
}
