import type { NodeId, Property, Step } from '@crashstop/core';
import type { Location } from 'vscode-languageserver';

/** The client's command that opens the protocol view. Its argument is {@link SceneParams}. */
export const SHOW_VIEW_COMMAND = 'crashstop.showView';

/** {@link SceneParams} → {@link Scene}. The server keeps nothing between requests. */
export const SCENE_REQUEST = 'crashstop/view/scene';

/** {@link MachineParams} → {@link MachineView}, or `null` if there is no such role now. */
export const MACHINE_REQUEST = 'crashstop/view/machine';

/** The counterexample to `property`, or the counterexample or witness of `rule`; failing that, the first error. */
export interface TraceSubject {
  readonly kind: 'trace';
  readonly protocol: string;
  readonly property?: Property;
  readonly rule?: string;
}

/** A property or a rule that the view has something to show for. A `remark` is a failure that is not required. */
export interface TraceChoice extends Pick<TraceSubject, 'property' | 'rule'> {
  readonly kind: 'error' | 'remark' | 'witness';
  readonly title: string;
}

/** As many of `steps` as the protocol allows, and what can happen next. */
export interface SimulationSubject {
  readonly kind: 'simulation';
  readonly protocol: string;
  readonly steps: readonly Step[];
}

/** A run of a process. Without a seed, the server picks one. */
export interface RunSubject {
  readonly kind: 'run';
  readonly process: string;
  readonly crashes: boolean;
  readonly seed?: number;
}

export type Subject = TraceSubject | SimulationSubject | RunSubject;

export interface SceneParams {
  readonly uri: string;
  readonly subject: Subject;
}

export interface Notice {
  readonly tone: 'good' | 'bad' | 'neutral';
  readonly heading: string;
  readonly text: string;
}

/** Where a role stands, and what it does there. */
export interface RoleStanding {
  readonly role: string;
  /** In the role's state machine; `null` once it has crashed, and in a run of processes. */
  readonly node: NodeId | null;
  /** Words to follow the role's name. */
  readonly text: string;
  readonly location?: Location;
}

/** The state of a queue or a rule at some point of a run. An empty queue has no text. */
export interface Gauge {
  readonly kind: 'queue' | 'rule';
  readonly name: string;
  readonly text: string;
  readonly tone: Notice['tone'] | 'warning';
}

export interface SceneRow {
  readonly text: string;
  readonly location?: Location;
  /** Absent in a run of processes. */
  readonly step?: Step;
  /** The roles that this row moves, as they stand after it. */
  readonly moved: readonly RoleStanding[];
  /** The gauges that this row changes. */
  readonly gauges?: readonly Gauge[];
}

export interface Drawing {
  /** Two SVG pictures of one width. The body has an element of the class `row` for each of `rows`. */
  readonly header: string;
  readonly body: string;
  readonly start: readonly RoleStanding[];
  /** The rules at the start, and whether there are queues to show. */
  readonly gauges: readonly Gauge[];
  readonly hasQueues: boolean;
  readonly atFault: readonly string[];
  readonly rows: readonly SceneRow[];
  /** In a simulation, the steps that are possible after the last row. */
  readonly options: readonly { readonly step: Step; readonly text: string }[];
}

export interface Scene {
  /** What was asked for, with the server's choices filled in. */
  readonly subject: Subject;
  readonly notice: Notice;
  /** What the verdict or the simulation rests on, a sentence or two each. */
  readonly notes?: readonly string[];
  readonly choices?: readonly TraceChoice[];
  /** `stale` while the file has errors or awaits a check: what was drawn before may stay, but points nowhere. */
  readonly drawing: Drawing | 'stale' | 'none';
}

export interface MachineParams {
  readonly uri: string;
  readonly protocol: string;
  readonly role: string;
  /** Of a machine that is too large to draw, the part from this node on is drawn. */
  readonly focus: NodeId | null;
}

export interface MachineView {
  readonly svg: string;
  /** The nodes drawn with their edges. Node N is the element of the class `state-N`. */
  readonly nodes: readonly NodeId[];
  readonly omission?: string;
}
