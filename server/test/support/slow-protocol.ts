/**
 * A protocol that no check finishes: each role takes any number of turns with its two neighbours in a ring, counting
 * them, so that no part of it is independent of the rest. `salt` makes it a different model.
 */
export function slowProtocol(salt = 'tick'): string {
  const [size, counts] = [24, 5];
  const role = (index: number) => `R${(index + size) % size}`;
  const blocks = Array.from({ length: size }, (_, index) => {
    const [self, left, right] = [role(index), role(index - 1), role(index + 1)];
    const turns = Array.from({ length: counts }, (_, count) => {
      const next = (step: number) => `do ${self}_${(count + step) % counts};`;
      const send = `choice at ${self} { ${salt} to ${right}; } or { tock to ${right}; }`;
      const receive = (after: string) =>
        `choice at ${left} { ${salt} from ${left}; ${after} ${next(1)} } or { tock from ${left}; ${after} ${next(2)} } or { crash from ${left}; ${after} ${next(3)} }`;
      return `local ${self}_${count} at ${self} { ${index % 2 === 0 ? `${send} ${receive('')}` : receive(send)} }`;
    });
    return [`local ${self} { do ${self}_0; }`, ...turns].join('\n');
  });
  return `protocol Slow(${Array.from({ length: size }, (_, index) => `role ${role(index)}`).join(', ')}) ensures live {\n${blocks.join('\n')}\n}\n`;
}
