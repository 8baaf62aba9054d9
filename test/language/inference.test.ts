import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertPlays, compiled, inFunction } from './support/sources.js';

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

const COMPARISONS = {
  '"2027-03-01" == "2027/3/1"': true,
  '"2027-03-01T01:00+01:00" != "2027-03-01"': false,
  '"2027-03-01" == "2027-03-02"': false,
  '"Invoice 2027" == "2027-03-01"': false,
};

for (const [comparison, result] of Object.entries(COMPARISONS)) {
  test(`${comparison} is ${result}`, () => {
    assertPlays(inFunction(`${comparison} -> x`), `agree\nA calls f\nexpect x is ${result}`);
  });
}

test.run();
