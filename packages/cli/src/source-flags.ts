import { delimiter } from 'node:path';
import { ast, parseFile, type Notation } from '@crashstop/language';
import { isFolder, readStream } from '@crashstop/language/node';
import type { Command } from 'commander';
import { CommandError } from './exit.js';
import { flagParser } from './options.js';
import type { ReadOptions } from './reader.js';
import { parseSettings, sizesOf, type Settings } from './sizes.js';
import { validFolder } from './validation.js';

/** How to read files. Every command that takes one has these, and hands them to `loadFile` or `loadProtocols`. */
export interface SourceFlags extends Pick<ReadOptions, 'given' | 'importPath'> {
  readonly set?: Settings;
  readonly stdinFilename?: string;
  readonly timeout?: number;
}

const STANDARD_INPUT = '-';

/** Several may be joined as in `PATH`, which is how scribble-java takes them. */
const parseFolders = flagParser<string[]>((text, earlier = []) => [
  ...earlier,
  ...(isFolder(text) ? [text] : text.split(delimiter).map(validFolder)),
]);

export function addSourceFlags(command: Command): void {
  const range = command.name() === 'check' ? ', or check each of a range, as in N=1..8' : '';
  command
    .option('--set <N=5>', `replace the value of a constant${range}; may be repeated`, parseSettings)
    .option('--import-path <folder>', "also look here for Scribble's modules; may be repeated", parseFolders)
    .option(
      '--stdin-filename <path>',
      'read `-`, standard input, as if it were this file: its notation and its imports',
    )
    .hook('preAction', async () => {
      if (range === '' && sizesOf(command.opts<SourceFlags>().set).length > 1)
        throw new CommandError(`--set takes a range only with check; give ${command.name()} one value`);
      await takeStandardInput(command);
    });
}

/** Reads standard input if `-` is among the paths, and puts a name for it in that place. */
async function takeStandardInput(command: Command): Promise<void> {
  const flags = command.opts<SourceFlags & { write?: boolean; watch?: boolean }>();
  const paths = command.processedArgs[0] as string | string[];
  if (![paths].flat().includes(STANDARD_INPUT)) {
    if (flags.stdinFilename !== undefined) throw new CommandError('--stdin-filename goes with `-` in place of a file');
    return;
  }
  if (flags.write || flags.watch)
    throw new CommandError(`--${flags.write ? 'write' : 'watch'} needs a file, not standard input`);
  const decoded = await readStream(process.stdin);
  if ('failure' in decoded) throw new CommandError(`cannot read standard input: ${decoded.failure}`);
  const path = flags.stdinFilename ?? 'stdin';
  const notation = flags.stdinFilename === undefined ? notationOfText(decoded.text) : undefined;
  const named = (each: string): string => (each === STANDARD_INPUT ? path : each);
  command.processedArgs[0] = Array.isArray(paths) ? paths.map(named) : named(paths);
  command.setOptionValue('given', { path, source: { ...decoded, notation } });
}

/** No text is both mpstk's and ours. Scribble cannot be told from `.mpst`, which assumes less: that roles may crash. */
function notationOfText(text: string): Notation {
  const { syntaxProblems, tokens, parseResult } = parseFile('untitled:stdin', text, 'mpstk');
  if (syntaxProblems.length > 0 || tokens.length === 0 || !ast.isMpstkFile(parseResult.value)) return 'mpst';
  return parseResult.value.global ? 'mpstk-global' : 'mpstk';
}
