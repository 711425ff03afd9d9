/** "A", "A and B", "A, B and C"; a long list is cut off. */
export function listOf(items: readonly string[], word: 'and' | 'or' = 'and', most = 8): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${word} ${shown[shown.length - 1]}`;
}

export function quoteLabel(label: string): string {
  return `\`${label || '()'}\``;
}

export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}
