import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lengthPrefixed, wholeFrames } from '../../../src/network/boundary/whole-frames.js';
import { PEER_LIMITS } from '../../../src/network/limits.js';

const MIB = 1024 * 1024;
const varint = (value: number) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);

async function framesOf(chunks, measure) {
  const frames = [];
  for await (const frame of wholeFrames(chunks, measure)) frames.push(frame.toString('hex'));
  return frames;
}

test('frames are the same wherever their bytes are cut, and those to be skipped leave no trace', async () => {
  const bodies = fc.array(fc.uint8Array({ maxLength: 300, size: 'max' }), { maxLength: 8 });
  const holds = async (sent: Uint8Array[], sizes: number[]) => {
    const bytes = Buffer.from(sent.flatMap((body) => [...varint(body.length), ...body]));
    const chunks = [];
    for (let at = 0; at < bytes.length;) chunks.push(bytes.subarray(at, (at += sizes[chunks.length % sizes.length])));
    const expected = sent.filter(({ length }) => length <= 200).map((body) => Buffer.from(body).toString('hex'));
    const measure = lengthPrefixed(() => 200, 300);
    assert.equal(await framesOf(chunks, measure), expected);
  };
  const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
  await fc.assert(fc.asyncProperty(bodies, sizes, holds), { seed: 1, numRuns: 300 });
});

test('when unfinished frames hold too much together, the oldest is lost and its stream goes on', async () => {
  const length = PEER_LIMITS.unfinishedBytes / 2 - MIB;
  let finish;
  const finishing = new Promise((resolve) => (finish = resolve));
  const readers = [];
  for (let count = 0; count < 3; count++) {
    await new Promise((stalled) => {
      const source = async function* () {
        yield Buffer.concat([Buffer.from(varint(length)), Buffer.alloc(length - 1)]);
        stalled(undefined);
        await finishing;
        yield Buffer.from([0, 1, 7]);
      };
      const measure = lengthPrefixed(() => length);
      readers.push(framesOf(source(), measure));
    });
  }
  finish();
  const lengths = (await Promise.all(readers)).map((frames) => frames.map((hex) => hex.length / 2));
  assert.equal(lengths, [[1], [length, 1], [length, 1]]);
});

for (const areAnswers of [false, true]) {
  test(`a slow answer is not lost to quicker and larger ${areAnswers ? 'answers' : 'messages'}`, async () => {
    const piece = Buffer.alloc(MIB / 16);
    const arrives = async (bytes: number, slowness: number, isAnswer: boolean) => {
      const source = async function* () {
        for (let turn = 1; turn <= (slowness * bytes) / piece.length; turn++) {
          await new Promise(setImmediate);
          if (turn % slowness === 0) yield piece;
        }
      };
      for await (const _ of wholeFrames(source(), () => ({ prefix: 0, length: bytes, isAnswer }))) return true;
      return false;
    };
    const crowd = Array.from({ length: 5 }, () => arrives(5 * MIB, 1, areAnswers));
    const [slow, ...quick] = await Promise.all([arrives(2 * MIB, 4, true), ...crowd]);
    assert.equal([slow, quick.includes(false)], [true, true]);
  });
}

test.run();
