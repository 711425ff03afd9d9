import { COLOURS } from '../palette.js';
import { FONT, quoteDot, shorten } from '../text.js';
import { machineTitle, type Machine, type MachineState } from './machine.js';

const MAX_TEXT = 80;

const DEFAULTS = [
  'graph [fontname=Courier, nodesep=0.3, ranksep=0.25, nslimit=10];',
  `node [shape=circle, width=0.36, fixedsize=true, fontname=Courier, fontsize=10, color="${COLOURS.plain}"];`,
  `edge [arrowsize=0.7, fontname=Courier, fontsize=${FONT.size}, color="${COLOURS.plain}"];`,
];
const STATE_STYLES: Readonly<Record<MachineState['kind'], string>> = {
  action: '',
  choose: ', shape=diamond, width=0.5, height=0.5',
  end: ', shape=doublecircle',
  elided: ', style=dashed',
};
const CRASH_STYLE = `, class=fault, style=dashed, color="${COLOURS.fault}", fontcolor="${COLOURS.fault}"`;

/** Each machine in a titled frame. */
export function machinesToDot(machines: readonly Machine[], title: string): string {
  const frames = machines.flatMap((machine, index) =>
    block(`subgraph cluster_${index}`, [
      `graph [label=${quoteDot(shorten(machineTitle(machine), MAX_TEXT))}, style=rounded, color="${COLOURS.faint}"];`,
      ...drawMachine(machine, `r${index}_`),
    ]),
  );
  return `${block(`digraph ${quoteDot(title)}`, [...DEFAULTS, ...frames]).join('\n')}\n`;
}

/** One machine with no frame and no background. Each state has the class `state-N`, for its node N. */
export function machineToDot(machine: Machine): string {
  return block('digraph', [...DEFAULTS, 'graph [bgcolor=transparent];', ...drawMachine(machine, 'n')]).join('\n');
}

function block(head: string, statements: readonly string[]): string[] {
  return [`${head} {`, ...statements.map((statement) => `  ${statement}`), '}'];
}

function drawMachine({ role, states, edges }: Machine, prefix: string): string[] {
  const entry = [`${prefix}start [shape=point, width=0.08];`, `${prefix}start -> ${prefix}${role.start};`];
  return [
    ...(states.some(({ node }) => node === role.start) ? entry : []),
    ...states.map(
      ({ node, caption, kind }) => `${prefix}${node} [label="${caption}", class="state-${node}"${STATE_STYLES[kind]}];`,
    ),
    ...edges.map(({ from, to, caption, isCrash }) => {
      const label = quoteDot(` ${shorten(caption, MAX_TEXT)} `);
      return `${prefix}${from} -> ${prefix}${to} [label=${label}${isCrash ? CRASH_STYLE : ''}];`;
    }),
  ];
}
