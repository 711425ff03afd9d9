import { importedFiles, nameOfWord, type SourceFile } from '@crashstop/language';

/** Names for what a repair adds, which the file and its imports do not use for anything. */
export class FreshWords {
  /** The label by which a role says that it gives up. */
  readonly farewell: string;
  private readonly taken: Set<string>;
  private readonly loops: string[] = [];

  constructor(file: SourceFile) {
    this.taken = new Set(
      [file, ...importedFiles(file)].flatMap(({ tokens }) => tokens.map(({ image }) => nameOfWord(image))),
    );
    this.farewell = this.claim('abort');
  }

  loop(index: number): string {
    return (this.loops[index] ??= this.claim('Recover'));
  }

  private claim(stem: string): string {
    let word = stem;
    for (let count = 2; this.taken.has(word); count++) word = `${stem}${count}`;
    this.taken.add(word);
    return word;
  }
}
