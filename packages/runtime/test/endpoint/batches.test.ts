import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { Batches } from '../../src/endpoint/batches.js';

describe('batches of frames', () => {
  afterEach(() => mock.restoreAll());

  /** What happens to the socket when frames are added at these times. */
  function eventsAt(times: number[]) {
    const events: (string | number)[] = [];
    const batches = new Batches({ cork: () => events.push('['), uncork: () => events.push(']') });
    const now = mock.method(performance, 'now');
    for (const time of times) {
      now.mock.mockImplementation(() => time);
      batches.add(() => events.push(time));
    }
    return events;
  }

  it('holds back nothing that comes at leisure', () => {
    assert.deepEqual(eventsAt([0, 1, 2]), [0, 1, 2]);
  });

  it('writes what follows at once together, and the rest as soon as the running code waits', async () => {
    const events = eventsAt([0, 0.01, 0.02, 0.2, 0.21]);
    assert.deepEqual(events, [0, '[', 0.01, 0.02, 0.2, ']', '[', 0.21]);
    await new Promise((resolve) => process.nextTick(resolve));
    assert.equal(events.at(-1), ']');
  });
});
