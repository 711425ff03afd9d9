import { COLOURS } from '../palette.js';
import { escapeMermaid } from '../text.js';
import { machineTitle, type Machine, type MachineState } from './machine.js';

const BRACKETS: Readonly<Record<MachineState['kind'], readonly string[]>> = {
  action: ['((', '))'],
  elided: ['((', '))'],
  choose: ['{', '}'],
  end: ['(((', ')))'],
};

/** A flowchart, as Mermaid's state diagrams cannot draw one edge differently from another. */
export function machinesToMermaid(machines: readonly Machine[]): string {
  const lines = machines.flatMap((machine, index) => [
    `subgraph r${index} ["${escapeMermaid(machineTitle(machine))}"]`,
    ...drawMachine(machine, `r${index}_`).map((line) => `  ${line}`),
    'end',
  ]);
  const crashLinks = machines
    .flatMap(({ edges }) => [false, ...edges.map((edge) => edge.isCrash)])
    .flatMap((isCrash, index) => (isCrash ? [index] : []));
  if (crashLinks.length > 0) lines.push(`linkStyle ${crashLinks.join(',')} stroke:${COLOURS.fault}`);
  return `flowchart TB\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function drawMachine({ role, states, edges }: Machine, prefix: string): string[] {
  return [
    'direction TB',
    ...states.map(({ node, caption, kind }) => `${prefix}${node}${BRACKETS[kind].join(`"${caption}"`)}`),
    `${prefix}start(["start"]) --> ${prefix}${role.start}`,
    ...edges.map(
      ({ from, to, caption, isCrash }) =>
        `${prefix}${from} ${isCrash ? '-.->' : '-->'}|"${escapeMermaid(caption)}"| ${prefix}${to}`,
    ),
  ];
}
