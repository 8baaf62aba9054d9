import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled, inFunction } from './support/sources.js';

/** A body, and the types that it gives the fields x and y. */
const TYPES = {
  'x -> y': ['open', 'open'],
  'x == y -> A': ['open', 'open'],
  'x -> y  y -o h, A': ['number', 'number'],
  'x - y -> A': ['number', 'number'],
  'x < y -> A': ['number', 'number'],
  'if x && !y {}': ['bool', 'bool'],
  'x ^ y -> A': ['text', 'text'],
  '"paid " ^ x -> A  x + 1 -> y': ['number', 'number'],
  'now + x >> @S {} => @S  x -> y': ['span', 'span'],
  'now + x * y >> @S {} => @S': ['span', 'span'],
  'x >> @S {} => @S  x < y -> A': ['instant', 'instant'],
  'x + y >> @S {} => @S': ['instant', 'span'],
  'now - x > y -> A': ['instant', 'duration'],
  'x - y > 1D -> A': ['instant', 'instant'],
  'x + 1D -> y': ['instant', 'instant'],
  '"2027-03-01" -> x  "2027-03-01" -> y  y > now -> A': ['text', 'instant'],
};

for (const [body, types] of Object.entries(TYPES)) {
  test(`${body} makes x and y ${types.join(' and ')}`, () => {
    assert.equal(
      compiled(inFunction(body)).interface.fields.map(({ type }) => type),
      types,
    );
  });
}

test.run();
