import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FAULTS } from './faults.js';
import { FAULTY_VALIDATORS } from './liars.js';
import { simulate } from './scenario.js';

export const EVERY_FAULT = [
  ...[1, 4, 6, 7].map((count) => `${count} validators`),
  ...Object.keys(FAULTS),
  ...Object.keys(FAULTY_VALIDATORS),
  'protocol 1',
  'an upgrade',
  'a stray vote',
  'an old block released',
  'six split evenly',
  'a clock an hour wrong',
  'lost writes',
  'a reset',
  'a change of validators',
  'a late joiner by blocks',
  'a late joiner by snapshot',
  'a lying sync peer',
  'validators linked in a chain',
  'validators linked through a follower',
];

/** `npm test` has time for the first seeds. Those of test/long are enough to meet every fault. */
export function testSeeds(first: number, last: number, expected: string[] = []): void {
  test(`every promise holds for seeds ${first} to ${last}`, async () => {
    const met = new Set<string>();
    let firings = 0;
    for (let seed = first; seed <= last; seed++) {
      const { features, world } = await simulate(seed);
      for (const feature of features) met.add(feature);
      firings += world.audit.blocks.filter(({ entries }) => entries[0]?.entry.type === 'obligation').length;
    }
    assert.equal(
      expected.filter((feature) => !met.has(feature)),
      [],
    );
    assert.ok(firings > last - first, `only ${firings} blocks fired a deadline`);
  });
  test.run();
}
