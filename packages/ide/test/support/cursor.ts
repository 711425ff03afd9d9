import { load } from '../../../language/test/support/files.js';

/** A file, and the offset that `$0` marks in it. With several files, it is in the first. */
export function atCursor(marked: string | Record<string, string>) {
  const files = typeof marked === 'string' ? { 'main.mpst': marked } : marked;
  const [[name, text]] = Object.entries(files);
  return [load({ ...files, [name]: text.replace('$0', '') }), text.indexOf('$0')] as const;
}
