import { listOf, type Step } from '@crashstop/core';
import type { Model } from '../contract/model.js';
import type { Player, PlayOptions } from '../contract/roles.js';
import type { HubFrame } from '../contract/wire.js';
import type { Connect } from '../endpoint/endpoint.js';
import { play } from '../endpoint/play.js';
import { DEFAULT_LIMITS } from '../session/limits.js';
import { Referee } from '../session/referee.js';

/** For each role that is to crash, the action that it never takes, counted from 1. */
export type Plan = ReadonlyMap<string, number>;

export interface Cast extends Pick<PlayOptions, 'schemas'> {
  readonly model: Model;
  readonly players: ReadonlyMap<string, Player<never>>;
  readonly maxSteps: number;
  readonly timeoutMs: number;
}

export interface Trial {
  readonly steps: readonly Step[];
  readonly truncated: boolean;
  /** How many actions each role came to. */
  readonly actions: ReadonlyMap<string, number>;
  readonly failure?: { readonly what: string; readonly cause?: unknown };
}

/** One session in memory, with the hub's own referee and real endpoints. */
export function runTrial({ model, players, schemas, maxSteps, timeoutMs }: Cast, plan: Plan): Promise<Trial> {
  return new Promise((resolve) => {
    const steps: Step[] = [];
    const actions = new Map<string, number>();
    const busy = new Set(players.keys());
    let isOver = false;
    const end = (failure?: Trial['failure'], truncated = false): void => {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      resolve({ steps, truncated, actions, failure });
    };
    const timer = setTimeout(() => {
      end({ what: `nothing happened for ${timeoutMs} ms, with ${listOf([...busy])} unfinished` });
    }, timeoutMs);
    const onStep = (step: Step): void => {
      if (isOver) return;
      timer.refresh();
      if (steps.length === maxSteps) end(undefined, true);
      else steps.push(step);
    };
    const referee = new Referee(model, { ...DEFAULT_LIMITS, maxRecordedSteps: 0, onStep });
    const rest = (role: string): void => {
      busy.delete(role);
      if (busy.size === 0) referee.done.then(() => end(), blame('the session failed'));
    };
    const blame = (what: string) => (cause: unknown) => end({ what, cause });

    for (const [role, player] of players) {
      const stopsHere = (): boolean => {
        if (isOver) return true;
        actions.set(role, (actions.get(role) ?? 0) + 1);
        if (actions.get(role) !== plan.get(role)) return false;
        void Promise.resolve().then(() => referee.lose(role, 'it was stopped'));
        rest(role);
        return true;
      };
      const isStopped = (): boolean => isOver || (plan.has(role) && actions.get(role) === plan.get(role));
      const connect = connectInMemory(referee, role, isStopped);
      play({ model, role, connect, stopsHere }, player, { schemas }).then(() => rest(role), blame(`${role} failed`));
    }
  });
}

/** A role that is stopped hears nothing more, like a process that was killed. So it cannot disturb a later run. */
function connectInMemory(referee: Referee, role: string, isStopped: () => boolean): Connect {
  return (introduction, listener) => {
    const tell = (frame: string): unknown => isStopped() || listener.hear(JSON.parse(frame) as HubFrame);
    referee.join(role, { send: (frames) => frames.forEach(tell), close: () => undefined }, introduction);
    return {
      send: (frames) => frames.forEach((frame) => referee.hear(role, frame, frame.length)),
      close: () => undefined,
    };
  };
}
