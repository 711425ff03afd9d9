/** What belongs between a token and the one before it. */
export interface Gap {
  /** Whether there must be a line break. A comment may bring one in any case. */
  readonly breaks: boolean;
  /** Whether there is a space, failing a line break. */
  readonly spaced: boolean;
  /** The indentation of the token, should it start a line. */
  readonly level: number;
  /** Further spaces, to line it up with something on an earlier line. */
  readonly alignment?: number;
  /** The indentation of comments on lines of their own, if it is another. */
  readonly commentLevel?: number;
  /** Whether a blank line that the author left here stays. */
  readonly keepsBlankLine: boolean;
}

/** The style of a notation. It is asked about each token in turn. */
export interface Style {
  /** `wasBroken` says whether the author started a new line since the token before. */
  gapBefore(index: number, wasBroken: boolean, hasComments: boolean): Gap;
}
