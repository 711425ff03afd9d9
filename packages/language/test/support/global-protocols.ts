import fc from 'fast-check';

/**
 * The text of a global protocol with no crash branches: sequences, choices that more or fewer roles are told of, and
 * loops. Most can be projected. In a classic one every role is reliable.
 */
export function globalProtocols({ classic }: { classic: boolean }): fc.Arbitrary<string> {
  return fc.noBias(fc.array(fc.nat(839), { minLength: 120, maxLength: 120 })).map((rolls) => {
    let used = 0;
    const roll = (sides: number) => (rolls[used++] ?? 0) % sides;
    const roles = ['A', 'B', 'C', 'D'].slice(0, 2 + roll(3));
    const pair = () => {
      const from = roles[roll(roles.length)];
      return [from, roles.filter((role) => role !== from)[roll(roles.length - 1)]];
    };
    const message = (label: string, [from, to]: string[]) =>
      `${label}(${roll(5) === 4 ? 'int' : ''}) from ${from} to ${to};`;
    const indented = (lines: string[]) => lines.map((line) => `  ${line}`);

    const choice = (depth: number, loop?: string): string[] => {
      const [chooser, receiver] = pair();
      const tellers = roles
        .filter((role) => role !== chooser && role !== receiver && roll(8) !== 7)
        .map((role) => [roll(2) ? receiver : chooser, role]);
      return ['yes', 'no', 'maybe']
        .slice(0, 2 + Number(roll(4) === 3))
        .flatMap((label, index, labels) => [
          index === 0 ? `choice at ${chooser} {` : '} or {',
          ...indented([
            message(label, [chooser, receiver]),
            ...tellers.map((teller) => message(label, teller)),
            ...sequence(depth + 1, roll(3)),
          ]),
          ...(loop && index === 0 ? [`  continue ${loop};`] : []),
          ...(index === labels.length - 1 ? ['}'] : []),
        ]);
    };
    const sequence = (depth: number, length: number): string[] =>
      Array.from({ length }, () => (depth < 2 ? roll(6) : 0)).flatMap((kind) => {
        if (kind < 3) return [message(['ask', 'tell', 'note'][roll(3)], pair())];
        return kind < 5 ? choice(depth) : [`rec L${depth} {`, ...indented(choice(depth, `L${depth}`)), '}'];
      });

    const mayCrash = roles[roll(roles.length)];
    const declarations = roles.map(
      (role) => `${!classic && (role === mayCrash || roll(2) === 1) ? '' : 'reliable '}role ${role}`,
    );
    return [
      `global protocol Generated(${declarations.join(', ')}) {`,
      ...indented(sequence(0, 1 + roll(3))),
      '}',
      '',
    ].join('\n');
  });
}
