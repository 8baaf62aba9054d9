import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { wholeFrames } from '../../../src/network/boundary/whole-frames.js';

const MIB = 1024 * 1024;

test('the buffers of a flood are freed as it goes', async () => {
  const before = process.memoryUsage().arrayBuffers;
  const readings = [];
  async function* flood() {
    for (let count = 0; count < 128; count++) {
      yield Buffer.alloc(MIB);
      readings.push(process.memoryUsage().arrayBuffers - before);
    }
  }
  await wholeFrames(flood(), () => ({ prefix: 0, length: 128 * MIB, isSkipped: true })).next();
  // Another thread does the freeing, so a single reading may be late.
  const median = readings.toSorted((a, b) => a - b)[readings.length / 2];
  assert.ok(median < 12 * MIB, `${median / MIB} MiB`);
});

test.run();
