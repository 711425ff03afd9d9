// Spelling things in TypeScript, laid out as Prettier would with this project's settings.

const WIDTH = 120;

export const RESERVED_WORDS: readonly string[] =
  `any arguments as async await bigint boolean break case catch class const continue debugger default delete do else
   enum eval export exports extends false finally for function globalThis if implements import in infer instanceof
   interface keyof let module never new null number object package private protected public readonly require return
   static string super switch symbol this throw true try type typeof undefined unique unknown var void while with
   yield`.split(/\s+/);

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
}

/** The nearest identifier. */
export function identifier(text: string): string {
  const kept = text.replace(/[^\p{ID_Continue}$]|\p{Cf}/gu, '');
  return isIdentifier(kept) ? kept : `_${kept}`;
}

export function quote(text: string): string {
  const escaped = JSON.stringify(text).replace(
    /[\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  if (text.split("'").length > text.split('"').length) return escaped;
  const inner = escaped.slice(1, -1).replace(/\\.|'/g, (part) => (part === "'" ? "\\'" : part === '\\"' ? '"' : part));
  return `'${inner}'`;
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

/** Plain data, whose keys are not the user's, on one line. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{ ${fields.map(([key, field]) => `${key}: ${literal(field)}`).join(', ')} }`;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function fits(line: string): boolean {
  return line.length <= WIDTH;
}

/** `head A | B;`, broken as far as it has to be at this depth of indentation. */
export function union(head: string, members: readonly string[], depth = 0): string[] {
  const all = `${members.join(' | ')};`;
  const margin = '  '.repeat(depth);
  if (fits(`${margin}${head} ${all}`)) return [`${head} ${all}`];
  if (fits(`${margin}  ${all}`)) return [head, `  ${all}`];
  return [head, ...members.map((member, index) => `  | ${member}${index === members.length - 1 ? ';' : ''}`)];
}

/** Text as a comment that it can neither end nor turn into a directive. */
export function commentText(text: string): string {
  return text
    .replace(/[^\S ]|[\p{Cc}\u180e\u200b]/gu, ' ')
    .replaceAll('*/', '*\\/')
    .replaceAll('@ts-', '\\@ts-');
}

export function docComment(...paragraphs: readonly (string | undefined)[]): string[] {
  const text = paragraphs.filter((paragraph) => paragraph !== undefined).join('\n\n');
  const lines = text.split('\n').map(commentText);
  if (lines.length === 1) return text === '' ? [] : [`/** ${lines[0]} */`];
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

/** A top-level declaration. Prettier is told to leave alone one that it might break differently. */
export function declaration(lines: readonly string[]): string {
  const code = lines.filter((line) => !/^\s*(\/\*)?\*/.test(line));
  // Where one generic type follows `=` on a line of its own, Prettier may break its arguments instead.
  const isLoneType = code.length === 2 && code[0].endsWith('=') && !code[1].includes(' | ');
  const isPlain = !isLoneType && code.every((line) => fits(line) && /^[ -~]*$/.test(line));
  return [...(isPlain ? [] : ['// prettier-ignore']), ...lines].join('\n');
}
