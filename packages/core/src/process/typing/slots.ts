/**
 * A persistent map from small integers: a binary trie on the bits of `slot + 1`. An update shares all but one path with
 * the old map, so an environment can be kept for every statement, and two that differ little are joined quickly.
 */
export type Slots<V> = { readonly value?: V; readonly even?: Slots<V>; readonly odd?: Slots<V> } | undefined;

export function getSlot<V>(slots: Slots<V>, slot: number): V | undefined {
  let trie = slots;
  for (let path = slot + 1; trie && path > 1; path >>= 1) trie = path & 1 ? trie.odd : trie.even;
  return trie?.value;
}

export function setSlot<V>(slots: Slots<V>, slot: number, value: V | undefined): Slots<V> {
  const update = (trie: Slots<V>, path: number): Slots<V> => {
    if (path === 1) return rebuilt(trie, value, trie?.even, trie?.odd);
    if (path & 1) return rebuilt(trie, trie?.value, trie?.even, update(trie?.odd, path >> 1));
    return rebuilt(trie, trie?.value, update(trie?.even, path >> 1), trie?.odd);
  };
  return update(slots, slot + 1);
}

/** In an order that depends only on which slots are set. */
export function slotValues<V>(slots: Slots<V>, values: V[] = []): V[] {
  if (!slots) return values;
  if (slots.value !== undefined) values.push(slots.value);
  return slotValues(slots.odd, slotValues(slots.even, values));
}

/** Gives `a` itself if `join` changes none of its values. */
export function joinSlots<V>(
  a: Slots<V>,
  b: Slots<V>,
  join: (a: V | undefined, b: V | undefined) => V | undefined,
): Slots<V> {
  if (a === b) return a;
  const value = a?.value === b?.value ? a?.value : join(a?.value, b?.value);
  return rebuilt(a, value, joinSlots(a?.even, b?.even, join), joinSlots(a?.odd, b?.odd, join));
}

function rebuilt<V>(old: Slots<V>, value: V | undefined, even: Slots<V>, odd: Slots<V>): Slots<V> {
  if (value === old?.value && even === old?.even && odd === old?.odd) return old;
  return value === undefined && !even && !odd ? undefined : { value, even, odd };
}
