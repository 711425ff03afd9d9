import type { MachineView, Scene, RoleStanding, Subject } from '@crashstop/server/protocol';

/** Why a scene is sent: a lens named a new subject, the file or its results changed, or the page asked for it. */
export type Cause = 'opened' | 'edited' | 'asked';

/** What the extension tells the page. */
export type ToPage =
  | { readonly type: 'scene'; readonly uri: string; readonly scene: Scene; readonly cause: Cause }
  | { readonly type: 'machine'; readonly role: string; readonly machine: MachineView | null };

/** What the page asks of the extension. */
export type FromPage =
  | { readonly type: 'ready' }
  | { readonly type: 'show'; readonly subject: Subject }
  | { readonly type: 'machine'; readonly role: string; readonly focus: RoleStanding['node'] }
  | { readonly type: 'highlight'; readonly standings: readonly RoleStanding[] }
  | { readonly type: 'reveal'; readonly location: NonNullable<RoleStanding['location']> }
  | { readonly type: 'check' };
