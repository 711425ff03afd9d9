// Holds the checker to the reference on many protocols: `npm run test:long -- [COUNT] [SEED]`.
import fc from 'fast-check';
import { PROPERTIES } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';
import { TRIALS } from './differential.js';

const count = Number(process.argv[2] ?? 100_000);
const seed = Number(process.argv[3] ?? SEED + 1);
/** The reference is slow, so most protocols with many states are passed over. */
const mostStates = (protocol: Protocol) => (protocol.nodes.length % 32 === 0 ? 4000 : 400);

const holding = new Map(PROPERTIES.map((property) => [property, 0]));
let checked = 0;
let budgeted = 0;
let crowded = 0;
fc.assert(
  fc.property(
    protocols({ maxRoles: 8, retries: true }),
    fc.subarray([...PROPERTIES], { minLength: 1, maxLength: 3 }),
    (protocol, some) => {
      const reference = referenceCheck(protocol, mostStates(protocol));
      fc.pre(reference !== undefined);
      for (const trial of Object.values(TRIALS))
        for (const properties of [PROPERTIES, some]) trial(protocol, reference, properties);
      for (const [property, held] of holding) if (reference.holds[property]) holding.set(property, held + 1);
      if (protocol.maxCrashes !== null) budgeted++;
      if (protocol.roles.length >= 6) crowded++;
      if (++checked % 5000 === 0) console.log(`${checked} protocols`);
    },
  ),
  { seed, numRuns: count, includeErrorInReport: true },
);
console.log(`The checker agrees with the reference on ${checked} protocols.`);
console.log(`${budgeted} have a crash budget, and ${crowded} have six to eight roles.`);
for (const [property, held] of holding) console.log(`${property} holds in ${held}`);
