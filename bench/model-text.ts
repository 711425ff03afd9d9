import { END, FAMILIES, type Family } from '../packages/core/test/support/families.js';

/** A model as `.mpst` text, with one block for each action. */
export function modelText(family: Family, size: number): string {
  const participants = FAMILIES[family](size);
  const roles = participants.map(({ name, reliable }) => `${reliable ? 'reliable ' : ''}role ${name}`);
  const blocks = participants.flatMap(({ name, actions }) => [
    `  local ${name} { do ${name}_0; }`,
    ...actions.map(({ kind, peer, branches }, index) => {
      const bodies = branches.map(([label, next]) => {
        const message = `${label} ${kind === 'send' ? 'to' : 'from'} ${peer};`;
        return next === END ? message : `${message} do ${name}_${next};`;
      });
      const body =
        bodies.length === 1 ? bodies[0] : `choice at ${kind === 'send' ? name : peer} { ${bodies.join(' } or { ')} }`;
      return `  local ${name}_${index} at ${name} { ${body} }`;
    }),
  ]);
  return `protocol ${family[0].toUpperCase()}${family.slice(1)}(${roles.join(', ')}) {\n${blocks.join('\n')}\n}\n`;
}
