// Holds the checker to the reference on many protocols: `npm run test:long -- [COUNT] [SEED]`.
import fc from 'fast-check';
import { PROPERTIES } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { protocols, SEED } from '../support/generators.js';
import { mutants } from '../support/mutants.js';
import { referenceCheck } from '../support/reference.js';
import { withRules } from '../support/rules.js';
import { TRIALS, tryUnbounded } from './differential.js';

const count = Number(process.argv[2] ?? 100_000);
const seed = Number(process.argv[3] ?? SEED + 1);
/** The reference is slow, so most protocols with many states are passed over. */
const mostStates = (protocol: Protocol) => (protocol.nodes.length % 32 === 0 ? 4000 : 400);

const plain = protocols({ maxRoles: 8, retries: true, choices: true });
const queued = protocols({ maxRoles: 5, retries: true, choices: true, queues: true });

const tally = new Map<string, number>();
const note = (what: string, isSo: unknown) => tally.set(what, (tally.get(what) ?? 0) + Number(Boolean(isSo)));
let checked = 0;
fc.assert(
  fc.property(
    fc.oneof(plain, withRules(plain), queued, withRules(queued), mutants()),
    fc.subarray([...PROPERTIES], { minLength: 1, maxLength: 3 }),
    (protocol, some) => {
      const reference = referenceCheck(protocol, mostStates(protocol));
      fc.pre(reference !== undefined);
      for (const trial of Object.values(TRIALS))
        for (const properties of [PROPERTIES, some]) trial(protocol, reference, properties);
      const unbounded = protocol.queues?.capacity === 2 && tryUnbounded(protocol, 400);
      note('have a crash budget', protocol.maxCrashes !== null);
      note('have six to eight roles', protocol.roles.length >= 6);
      note(
        'choose a receiver',
        protocol.nodes.some(({ kind }) => kind === 'choose'),
      );
      note('have rules', protocol.rules);
      note('have queues', protocol.queues);
      note('have volatile queues', protocol.queues?.volatile);
      note('were tried with unbounded queues', unbounded);
      note('were settled there by a smaller capacity', unbounded && unbounded.has('safe-and-live'));
      for (const property of PROPERTIES) note(`are ${property}`, reference.holds[property]);
      if (++checked % 1000 === 0) console.log(`${checked} protocols`);
    },
  ),
  { seed, numRuns: count, includeErrorInReport: true },
);
console.log(`The checker agrees with the reference on ${checked} protocols.`);
for (const [what, protocols] of tally) console.log(`${protocols} ${what}`);
