import type { Range } from 'vscode-languageserver-types';

/** One thing that a hover has to say. */
export interface HoverPart {
  readonly markdown: string;
  readonly range: Range;
}
