/**
 * What a colour means. An SVG shape carries its tone as a class as well as a colour, so that a style sheet can fit the
 * picture to a theme.
 */
export type Tone = 'plain' | 'faint' | 'fault' | 'warning' | 'accent';

export const COLOURS: Readonly<Record<Tone, string>> = {
  plain: '#1f2328',
  faint: '#6e7781',
  fault: '#cf222e',
  warning: '#9a6700',
  accent: '#0969da',
};

export const PAPER = '#ffffff';
