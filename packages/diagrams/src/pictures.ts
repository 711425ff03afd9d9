import type { NodeId, Protocol, Role } from '@crashstop/core';
import { machinesToDot } from './machine/dot.js';
import { excerptOf } from './machine/excerpt.js';
import { machineOf, type Machine } from './machine/machine.js';
import { machinesToMermaid } from './machine/mermaid.js';
import { machinesToSvg, machineToSvg } from './machine/svg.js';
import { sequenceToDot } from './sequence/dot.js';
import { sequenceToMermaid } from './sequence/mermaid.js';
import { counterexampleSequence, type ShownRun } from './sequence/sequence.js';
import { sequenceToSvg } from './sequence/svg.js';

export const PICTURE_FORMATS = ['svg', 'mermaid', 'dot'] as const;

export type PictureFormat = (typeof PICTURE_FORMATS)[number];

/** Bounds for {@link excerptOf}: an editor must answer at once, while an export may take a second or two. */
const MAX_SPAN = { view: 300, export: 1500 };

export function exportCounterexample(
  protocol: Protocol,
  counterexample: ShownRun,
  format: PictureFormat,
  title: string,
): string {
  const write = { svg: sequenceToSvg, mermaid: sequenceToMermaid, dot: sequenceToDot }[format];
  return write(counterexampleSequence(protocol, counterexample), title);
}

/** Every role's state machine. `notes` names those that are too large to be drawn whole. */
export async function exportMachines(
  protocol: Protocol,
  format: PictureFormat,
  title: string,
): Promise<{ text: string; notes: string[] }> {
  const machines = protocol.roles.map((role) => machineOf(protocol, role));
  if (format === 'dot') return { text: machinesToDot(machines, title), notes: [] };
  if (format === 'mermaid') return { text: machinesToMermaid(machines), notes: [] };
  const excerpts = machines.map((machine) => excerptOf(machine, machine.role.start, MAX_SPAN.export));
  const notes = machines.flatMap((machine, index) => {
    const omission = describeOmission(machine, excerpts[index]);
    return omission ? [`${machine.role.name}: ${omission} The formats dot and mermaid hold them all.`] : [];
  });
  return { text: await machinesToSvg(excerpts, title), notes };
}

export interface MachinePicture {
  readonly svg: string;
  /** The nodes that are drawn with their edges. Each is an element of the class `state-N`. */
  readonly nodes: readonly NodeId[];
  /** Says so if the machine is too large to be drawn whole. */
  readonly omission: string | undefined;
}

/** One role's state machine or, if that is large, the part that follows `focus`. */
export async function drawMachine(protocol: Protocol, role: Role, focus: NodeId): Promise<MachinePicture> {
  const machine = machineOf(protocol, role);
  const excerpt = excerptOf(machine, focus, MAX_SPAN.view);
  return {
    svg: await machineToSvg(excerpt),
    nodes: excerpt.states.filter(({ kind }) => kind !== 'elided').map(({ node }) => node),
    omission: describeOmission(machine, excerpt),
  };
}

function describeOmission(machine: Machine, excerpt: Machine): string | undefined {
  const [drawn, all] = [excerpt, machine].map(({ edges }) => edges.length.toLocaleString('en'));
  return drawn === all ? undefined : `${drawn} of ${all} transitions are drawn.`;
}
