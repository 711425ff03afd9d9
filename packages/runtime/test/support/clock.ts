import { mock } from 'node:test';

/** A delay that passes only when a test says so, however slow the machine. */
export const HELD_MS = 3_600_000;

const TICK_MS = 20;

/** Holds back this process's timers of `HELD_MS` in each test of the suite. Gives the function that lets them run. */
export function heldTimers(): () => void {
  const real = { setTimeout, setInterval };
  let isHeld = true;
  beforeEach(() => {
    isHeld = true;
    for (const name of ['setTimeout', 'setInterval'] as const) {
      mock.method(globalThis, name, (act: () => void, ms: number, ...rest: []) => {
        if (ms !== HELD_MS) return real[name](act, ms, ...rest);
        const timer = real.setInterval(() => {
          if (isHeld) return;
          if (name === 'setTimeout') clearInterval(timer);
          act();
        }, TICK_MS);
        return timer;
      });
    }
  });
  afterEach(() => mock.reset());
  return () => void (isHeld = false);
}
