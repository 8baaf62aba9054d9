import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { StipulaError } from '../../src/protocol/errors.js';
import { canonicalJson, parseJson } from '../../src/protocol/encoding/json.js';
import { throwsCode } from '../support/refusals.js';

test('members are sorted by UTF-16 code units, as in section 3.2.3 of RFC 8785', () => {
  const names = ['\u20ac', '\r', '\ufb33', '1', '\ud83d\ude00', '\u0080', '\u00f6'];
  const text = canonicalJson(Object.fromEntries(names.map((name) => [name, 0])));
  assert.is(text, '{"\\r":0,"1":0,"\u0080":0,"\u00f6":0,"\u20ac":0,"\ud83d\ude00":0,"\ufb33":0}');
  assert.is(canonicalJson({ 10: [], 9: {}, gone: undefined }), '{"10":[],"9":{}}');
});

test('strings are escaped as in section 3.2.2 of RFC 8785', () => {
  assert.is(canonicalJson('\u20ac$\u000f\nA\'B"\\\\"/'), '"\u20ac$\\u000f\\nA\'B\\"\\\\\\\\\\"/"');
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => canonicalJson(text) === JSON.stringify(text)),
    { seed: 1, numRuns: 2000 },
  );
});

test('any value gives the text of a plain reading of RFC 8785, and is left as it was', () => {
  const plain = (value) => {
    if (Array.isArray(value)) return `[${value.map(plain).join(',')}]`;
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    const names = Object.keys(value)
      .filter((name) => value[name] !== undefined)
      .sort();
    return `{${names.map((name) => `${JSON.stringify(name)}:${plain(value[name])}`).join(',')}}`;
  };
  const usual = fc.constantFrom('a', 'b', 'B', 'ab', 'é', 'constructor');
  const name = fc.oneof(
    { arbitrary: usual, weight: 12 },
    fc.constantFrom('', '9', '10', '__proto__', 'toJSON', '\\ud'),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(fc.maxSafeInteger(), fc.boolean(), fc.constant(null), name),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(name, fc.option(tie('value'), { nil: undefined })), { maxLength: 4 }).map(Object.fromEntries),
    ),
  }));
  const holds = (value) => {
    const before = JSON.stringify(value);
    return canonicalJson(value) === plain(value) && JSON.stringify(value) === before;
  };
  fc.assert(fc.property(value, holds), { seed: 6, numRuns: 5000 });
  for (const bad of [['\ud800'], { '\udc00': 1 }, [0.5], [undefined], { a: 1n }])
    throwsCode(() => canonicalJson(bad), 'INVALID_JSON');
});

test('what two parsers could read differently is refused', () => {
  const cases = [
    ['{"a":1,"b":{"a":2},"a":3}', /"a" is given twice/],
    ['{"a":1,"\\u0061" :2}', /"a" is given twice/],
    ['{"__proto__":{}}', /__proto__/],
    ['["\\ud800"]', /half of a Unicode character/],
    ['[9007199254740993]', /as text: "9007199254740993"/],
    ['[0.1]', /as text/],
    ['[1.0000000000000000001]', /as text/],
    ['[1e400]', /as text/],
    ['['.repeat(100_000) + ']'.repeat(100_000), /nested more than 32/],
    ['{"a":', /not valid JSON/],
  ];
  for (const [text, words] of cases) throwsCode(() => parseJson(text), 'INVALID_JSON', words);
});

test('text that only looks like a member or a number is left alone', () => {
  const value = { a: 'a', 'b\\': ['a', 'a', '": 0.5, "a":'], c: [{ a: -1 }, { a: 2 }] };
  assert.equal(parseJson(JSON.stringify(value, null, 1)), value);
});

test('any text is either refused or survives a round trip', () => {
  const json = fc.jsonValue({ maxDepth: 4, stringUnit: 'binary' }).map((value) => JSON.stringify(value));
  const spliced = fc
    .tuple(json, fc.nat(40), fc.string())
    .map(([text, at, part]) => text.slice(0, at) + part + text.slice(at));
  let accepted = 0;
  const survives = (text) => {
    try {
      const canonical = canonicalJson(parseJson(text));
      accepted++;
      return canonicalJson(parseJson(canonical)) === canonical;
    } catch (error) {
      return error instanceof StipulaError;
    }
  };
  fc.assert(fc.property(fc.oneof(json, spliced), survives), { seed: 2, numRuns: 3000 });
  assert.ok(accepted > 500);
});

test.run();
