import { MISSED_BEATS } from '../contract/wire.js';

/** Tells a hub that has fallen silent from a pause of this process's own. */
export class Pulse {
  private readonly timer: ReturnType<typeof setInterval>;
  /** Counted, and not timed, so that such a pause is not held against the hub. */
  private missed = 0;
  private lastTick = Date.now();
  private wasTickLate = false;

  constructor(
    private readonly heartbeatMs: number,
    onSilence: () => void,
  ) {
    this.timer = setInterval(() => {
      this.wasTickLate = this.isTickLate();
      this.lastTick = Date.now();
      if (++this.missed > MISSED_BEATS) onSilence();
    }, heartbeatMs);
  }

  /** Whether this process has just paused for so long that the hub has given it up. */
  get hasStoodStill(): boolean {
    return this.wasTickLate || this.isTickLate();
  }

  hear(): void {
    this.missed = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private isTickLate(): boolean {
    return Date.now() - this.lastTick > MISSED_BEATS * this.heartbeatMs;
  }
}
