import type { StandardSchema } from 'crashstop/runtime';

export const CENTS = { tea: 350, coffee: 420 };

export type Item = keyof typeof CENTS;

/** A browser can send anything. A Zod or Valibot schema would do as well. */
export const ItemSchema: StandardSchema<Item> = {
  '~standard': {
    validate: (value) =>
      typeof value === 'string' && Object.hasOwn(CENTS, value)
        ? { value: value as Item }
        : { issues: [{ message: 'not in the catalogue' }] },
  },
};
