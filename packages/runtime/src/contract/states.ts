// The types that a generated module builds its states from.

/** One thing that can be sent or received, and the state that follows it. */
export interface Message<Label extends string, Payload extends unknown[], Next> {
  readonly label: Label;
  readonly payload: Payload;
  readonly next: Next;
}

/** A message, where the role also picks who gets it. */
export interface MessageTo<Peer extends string, Label extends string, Payload extends unknown[], Next> extends Message<
  Label,
  Payload,
  Next
> {
  readonly peer: Peer;
}

declare const finished: unique symbol;

/** The role has done all that it had to. */
export interface Finished {
  readonly at: 'end';
  readonly [finished]: true;
}

/** What became of a watched peer. If it did not crash, the watcher has nothing left to do. */
export type Watched<Next> =
  { readonly crashed: true; readonly next: Next } | { readonly crashed: false; readonly next: Finished };

type AnyMessage = Message<string, unknown[], unknown>;
type AnyMessageTo = MessageTo<string, string, unknown[], unknown>;

/** What fits every one of some boxed types. */
type Common<Boxes> = (Boxes extends [infer Each] ? (each: Each) => void : never) extends (each: infer All) => void
  ? All
  : never;

type WithLabel<Messages extends AnyMessage, Label> = Extract<Messages, { readonly label: Label }>;
type To<Messages extends AnyMessageTo, Peer> = Extract<Messages, { readonly peer: Peer }>;
type BoxedPayload<Messages> = Messages extends AnyMessage ? [Messages['payload']] : never;

// A wrong label must fail as a label, so that the compiler names the right ones, and not as a count of arguments.
type Checked<Label, Allowed> = [Label] extends [Allowed] ? Label : Allowed;
type PayloadOf<Messages extends AnyMessage, Label> = [Label] extends [Messages['label']]
  ? Extract<Common<BoxedPayload<WithLabel<Messages, Label>>>, unknown[]>
  : unknown[];

/** The `send` of a state with one peer. It is a method's type, so that a state fits where its other turns may stand too. */
export type Send<Peer extends string, Messages extends AnyMessage> = {
  send<Label extends string>(
    peer: Peer,
    label: Checked<Label, Messages['label']>,
    ...payload: PayloadOf<Messages, Label>
  ): Promise<WithLabel<Messages, Label>['next']>;
}['send'];

/**
 * The `send` of a state with one message and several turns. The compiler can infer the result of a call in a loop only if
 * it is not generic. The second tuple fits nothing, but again puts a wrong label before a wrong count.
 */
export type SendInTurn<Peer extends string, Only extends AnyMessage> = {
  send(
    peer: Peer,
    label: Only['label'],
    ...payload: Only['payload'] | [...Only['payload'], never]
  ): Promise<Only['next']>;
}['send'];

/** The label parameter of a send that picks its peer: one that may go to each peer in `Peer`. */
export type LabelTo<Messages extends AnyMessageTo, Peer, Label> = Checked<
  Label,
  Common<Peer extends string ? [To<Messages, Peer>['label']] : never>
>;

export type PayloadTo<Messages extends AnyMessageTo, Peer, Label> = PayloadOf<To<Messages, Peer>, Label>;

export type NextAfter<Messages extends AnyMessageTo, Peer, Label> = WithLabel<To<Messages, Peer>, Label>['next'];

/** `State`, unless it has no turn left. */
export type IfAny<Turns, State> = [Turns] extends [never] ? never : State;
