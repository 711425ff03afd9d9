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
import { FileScopeProvider } from '../names/scope-provider.js';
import { ContextualLexer, NamesFirstTokenBuilder } from './lexer.js';
import { plainParserMessages } from './parser-messages.js';

/** The name that a word in the source stands for: backticks are quoting, and an accent has one spelling. */
export function nameOfWord(word: string): string {
  const name = word.startsWith('`') ? word.slice(1, -1) : word;
  return /^\w*$/.test(name) ? name : name.normalize('NFC');
}

class NameConverter extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, cstNode: CstNode): ValueType {
    return rule.name === 'ID' ? nameOfWord(input) : super.runConverter(rule, input, cstNode);
  }
}

const crashstopModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    TokenBuilder: () => new NamesFirstTokenBuilder(),
    Lexer: (services) => new ContextualLexer(services),
    ValueConverter: () => new NameConverter(),
    ParserErrorMessageProvider: ({ LanguageMetaData }) => plainParserMessages(LanguageMetaData.languageId === 'mpst' ? 'MpstFile' : 'MpstkFile'),
  },
  references: {
    ScopeProvider: () => new FileScopeProvider(),
  },
};

const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), CrashstopGeneratedSharedModule);

/** Langium builds each service on first use, so this is cheap until something is parsed. */
export function createServices(grammar: 'mpst' | 'mpstk'): LangiumCoreServices {
  return inject(createDefaultCoreModule({ shared }), grammar === 'mpst' ? MpstGeneratedModule : MpstkGeneratedModule, crashstopModule);
}
