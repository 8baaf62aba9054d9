import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { above, atLeast, constraint, equal, substituted, truthOf } from '../../../src/checker/linear/constraint.js';
import { allows, implies, project } from '../../../src/checker/linear/elimination.js';
import { Linear } from '../../../src/checker/linear/linear.js';
import { Rational } from '../../../src/checker/linear/rational.js';
import { Work } from '../../../src/checker/work.js';
import { Dice } from '../../language/support/generate.js';

const work = new Work(Infinity);
const [x, y, z] = [0, 1, 2].map((unknown) => Linear.unknown(unknown));

test('strict and loose bounds are told apart', () => {
  assert.ok(allows([atLeast(x, y), atLeast(y, z)], [atLeast(z, x)], work));
  assert.not.ok(allows([atLeast(x, y), above(y, z)], [atLeast(z, x)], work));
  assert.ok(implies([atLeast(x, y), atLeast(y, x)], equal(x, y), work));
  assert.not.ok(implies([atLeast(x, y)], above(x, y), work));
});

test('a projection holds exactly the points that some value of the lost unknown completes', () => {
  const dice = new Dice(11);
  const whole = (most) => Rational.of(dice.below(2 * most + 1) - most);
  const holdsAt = (region, point) => region.every((each) => truthOf(substituted(each, (unknown) => point[unknown])));
  // With factors up to 2, every bound on z at a whole point is a multiple of a half, so quarters find every gap.
  const quarters = Array.from({ length: 105 }, (_, place) => Linear.of(Rational.of(place - 52, 4n)));
  const seen = { true: 0, false: 0 };
  for (let round = 0; round < 300; round++) {
    const form = () => [x, y, z].reduce((sum, each) => sum.plus(each, whole(2)), Linear.of(whole(4)));
    const region = [1, 2, 3].map(() => constraint(form(), dice.pick(['>=', '>=', '>', '>', '=='])));
    const shadow = project(region, (unknown) => unknown !== 2, work);
    const point = [Linear.of(whole(2)), Linear.of(whole(2))];
    const isCompleted = quarters.some((value) => holdsAt(region, [...point, value]));
    assert.is(shadow !== undefined && holdsAt(shadow, point), isCompleted);
    seen[isCompleted]++;
  }
  assert.ok(seen.true > 50 && seen.false > 50);
});

test.run();
