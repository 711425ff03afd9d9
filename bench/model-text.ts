import { reachableNodes } from '@crashstop/core';
import { model, type Family } from '../packages/core/test/support/families.js';

const plain = (role: string): string => role.replace(/\W/g, '');

/** A family at one size, written out as a script would: plain roles, and one block for each action. */
export function modelText(family: Family, size: number): string {
  const { nodes, roles } = model(family, size);
  const declared = roles.map(({ name, reliable }) => `${reliable ? 'reliable ' : ''}role ${plain(name)}`);
  const blocks = roles.flatMap(({ name: role, start }) => {
    const name = plain(role);
    const ids = reachableNodes(nodes, [start]);
    const actions = ids.flatMap((id, index) => {
      const node = nodes[id];
      if (node.kind !== 'send' && node.kind !== 'receive') return [];
      const peer = plain(node.peer);
      const bodies = node.branches.map(({ label, next }) => {
        const message = `${label} ${node.kind === 'send' ? 'to' : 'from'} ${peer};`;
        return nodes[next].kind === 'end' ? message : `${message} do ${name}_${ids.indexOf(next)};`;
      });
      const body =
        bodies.length === 1
          ? bodies[0]
          : `choice at ${node.kind === 'send' ? name : peer} { ${bodies.join(' } or { ')} }`;
      return [`  local ${name}_${index} at ${name} { ${body} }`];
    });
    return [`  local ${name} { do ${name}_0; }`, ...actions];
  });
  return `protocol ${family[0].toUpperCase()}${plain(family.slice(1))}(${declared.join(', ')}) {\n${blocks.join('\n')}\n}\n`;
}
