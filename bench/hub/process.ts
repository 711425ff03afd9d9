import { PARTS } from './parts.js';

process.on('message', async ([part, ...args]: [keyof typeof PARTS, ...unknown[]]) =>
  process.send?.([await (PARTS[part] as (...given: unknown[]) => unknown)(...args)]),
);
process.on('disconnect', () => process.exit());
