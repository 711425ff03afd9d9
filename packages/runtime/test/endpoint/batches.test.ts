import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { Batches } from '../../src/endpoint/batches.js';

describe('batches of frames', () => {
  afterEach(() => mock.restoreAll());

  /** What is written when frames are added at these times. */
  function writesAt(times: number[]) {
    const writes: string[] = [];
    const batches = new Batches((frames) => writes.push(frames.join(' ')));
    const now = mock.method(performance, 'now');
    for (const time of times) {
      now.mock.mockImplementation(() => time);
      batches.add(String(time));
    }
    return writes;
  }

  it('holds back nothing that comes at leisure', () => {
    assert.deepEqual(writesAt([0, 1, 2]), ['0', '1', '2']);
  });

  it('writes what follows at once together, and the rest as soon as the running code waits', async () => {
    const writes = writesAt([0, 0.01, 0.02, 0.2, 0.21]);
    assert.deepEqual(writes, ['0', '0.01 0.02 0.2']);
    await new Promise((resolve) => process.nextTick(resolve));
    assert.deepEqual(writes.slice(2), ['0.21']);
  });
});
