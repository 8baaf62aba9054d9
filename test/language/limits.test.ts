import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../src/language/compile.js';
import { LANGUAGE_LIMITS } from '../../src/language/limits.js';
import { renderDiagnostics } from '../../src/language/render.js';
import { assertPlays, contractWith, found, inFunction } from './support/sources.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const names = (count, prefix) => Array.from({ length: count }, (_, index) => prefix + index).join(', ');
const FAR = 50_000;

const withChain = (count, step) =>
  inFunction(`f${count}(x) -> x`, {
    declarations: `fields x formula f0(a) = a ${lines(count, (index) => `formula f${index + 1}(a) = ${step(`f${index}`)}`)}`,
  });

const TOO_MUCH = {
  calls: inFunction(`${'abs('.repeat(FAR)}1${')'.repeat(FAR)} -> x`),
  arguments: inFunction(`min(${'1, '.repeat(FAR)}1) -> x`),
  'formulas that double their uses': withChain(60, (inner) => `${inner}(a) + ${inner}(a)`),
  'formulas that double their argument': withChain(60, (inner) => `${inner}(a + a)`),
  'formulas that double their depth': withChain(60, (inner) => `${inner}(${inner}(a))`),
  'a chain of formulas': withChain(20_000, (inner) => `${inner}(a)`),
  'a formula in its own argument': inFunction(`${'f('.repeat(60)}x${')'.repeat(60)} -> x`, {
    declarations: 'fields x formula f(a) = a * a',
  }),
  source: ' '.repeat(LANGUAGE_LIMITS.sourceLength + 1),
  brackets: inFunction(`${'('.repeat(FAR)}1${')'.repeat(FAR)} -> x`),
  signs: inFunction(`${'!'.repeat(FAR)}true -> x`),
  blocks: inFunction(`${'if true {'.repeat(FAR)}${'}'.repeat(FAR)}`),
  operators: inFunction(`${'1+'.repeat(FAR)}1 -> x`),
  text: inFunction(`"${'a'.repeat(LANGUAGE_LIMITS.literalLength + 1)}" -> x`),
  'curly text': inFunction(`‘${'a’'.repeat(8 * FAR)} -> x`),
  accents: inFunction(`"a${'\u0301\u0316'.repeat(8 * FAR)}" -> x`),
  name: contractWith(`@S A: ${'f'.repeat(LANGUAGE_LIMITS.nameLength + 1)}() {} => @S`),
  parties: `stipula T { agreement (${names(17, 'P')}) {} => @S }`,
  fields: contractWith('', { declarations: `fields ${names(10_001, 'x')}` }),
};

for (const [what, source] of Object.entries(TOO_MUCH)) {
  test(`past the limit on ${what} there is one short refusal`, () => {
    const { diagnostics } = compile(source);
    assert.equal(
      diagnostics.map(({ code }) => code),
      ['LIMIT_EXCEEDED'],
    );
    assert.ok(renderDiagnostics(diagnostics, source, 'file').length < 1000);
  });
}

test('what is just within the limits compiles and runs', () => {
  const { nesting, expressionDepth } = LANGUAGE_LIMITS;
  const nested = `${'(1 + '.repeat(nesting - 1)}1${')'.repeat(nesting - 1)} -> x`;
  const chain = lines(2000, (index) => `if y == ${index} { ${index} -> A } else`);
  const source = inFunction(`${nested}\n${'1 + '.repeat(expressionDepth)}1 -> y\n${chain} {}`);
  assertPlays(source, `agree\nA calls f\nexpect x is ${nesting}\nexpect A is told ${expressionDepth + 1}`);
});

test('errors stop at their limit, and say so', () => {
  const codes = found(inFunction(lines(5000, () => '-> x')));
  assert.is(codes.length, LANGUAGE_LIMITS.diagnostics + 1);
  assert.match(codes.at(-1), 'LIMIT_EXCEEDED');
});

test('every slip in a contract of usual size gets its nearest name', () => {
  const source = inFunction(
    lines(300, () => 'prise -> x'),
    { declarations: 'fields x, price' },
  );
  assert.equal(
    compile(source).diagnostics.map(({ suggestion }) => suggestion),
    Array(300).fill('Write price.'),
  );
});

const clause = (index) => `@S${index} A: f${index}(n)[m] (m == n * 2) {
  m -o h  n -> x
  if x > ${index} { h / 2 -o h, B }
  now + y >> @S${index} { h -o A } => @S
} => @S${index + 1}`;

/** Sources of so many lines. */
const SHAPES = {
  'many functions': (count) => contractWith(lines(count / 5, clause)),
  'one long function': (count) => inFunction(lines(count, (index) => `x + ${index} -> x`)),
  'a chain of fields whose type is known last': (count) =>
    inFunction(`${lines(count, (index) => `x${index} -> x${index + 1}`)} now -> x${count}`, {
      declarations: `fields ${names(count + 1, 'x')}`,
    }),
  'a chain of assets': (count) =>
    inFunction(
      lines(count, (index) => `h${index + 1} -o h${index}`),
      { declarations: `assets ${names(count + 1, 'h')}` },
    ),
  'undeclared words among many fields': (count) =>
    inFunction(
      lines(count, (index) => `word${index} -> A`),
      { declarations: `fields ${names(count, 'ward')}` },
    ),
  'texts on one line whose quotes do not pair': (count) => inFunction(`„a" -> A ‚b' -> A `.repeat(count * 2)),
  'states without a function': (count) => contractWith(lines(count * 4, () => '@S A,')),
};

/** The least of a few runs, in processor time, which other work on the machine hardly changes. */
function cpuMs(source) {
  const runs = Array.from({ length: 3 }, () => {
    const before = process.cpuUsage();
    compile(source);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return Math.min(...runs);
}

for (const [shape, make] of Object.entries(SHAPES)) {
  test(`compile time grows linearly with ${shape}`, () => {
    const [large, small] = [cpuMs(make(4000)), cpuMs(make(250))];
    // Sixteen times the source: 16 if linear, 256 if quadratic.
    assert.ok(large < 80 * Math.max(small, 2), `${small} ms for 250 lines, ${large} ms for 4000`);
  });
}

test('a contract of 5,000 lines compiles, deploys and runs', () => {
  const source = SHAPES['many functions'](5000).replace('=> @S\n', '=> @S0\n');
  assertPlays(source.replace('x, y', 'x, y = 1h'), 'agree\nA calls f0 with n = 1, m = 2\nexpect B has 1001 EUR');
});

test.run();
