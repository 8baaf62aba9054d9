import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readArtifact } from '../../src/language/emit/artifact.js';
import { compile } from '../../src/language/compile.js';
import { DIAGNOSTIC_CODES } from '../../src/language/error-codes.js';
import { tokenize } from '../../src/language/read/lexer.js';
import { renderDiagnostics } from '../../src/language/render.js';
import { verifyContract } from '../../src/language/verify.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { decodeText, printableLines } from '../../src/protocol/words/text.js';
import { Dice, generateContract } from './support/generate.js';
import { contractWith, inFunction } from './support/sources.js';

const RUNS = Number(process.env.STIPULA_FUZZ_RUNS ?? 500);
const check = (...property) => fc.assert(fc.property(...property), { seed: 4, numRuns: RUNS });
const PIECES = [
  ...'{ } ( ) [ ] @ : , ; _ ~ = -> -o >> => ==> == < && || ! + - * / ^ ⊸ " “ \' /* // ([ \n'.split(' '),
  ...'every times until cancel formula import imported min( round( half('.split(' '),
  ...'stipula assets fields init agreement if else now true A B S h x y p 0 1.5 2h 1M "2027-03-01" "t"'.split(' '),
];

/** Whatever the source, it compiles to something deployable or is refused at a place in it. */
function compiles(source) {
  const result = compile(source);
  const lines = source.split(/\r\r?\n|\r|\n/);
  for (const { code, line, column, message } of result.diagnostics) {
    assert.ok(code in DIAGNOSTIC_CODES);
    assert.ok(column >= 1 && column <= lines[line - 1].length + 1);
    // The loader never has to refuse what the checker let through.
    assert.not.match(message, 'Bytecode line');
  }
  assert.is(
    result.ok,
    result.diagnostics.every(({ severity }) => severity === 'warning'),
  );
  const shown = renderDiagnostics(result.diagnostics, source, 'file');
  assert.is(printableLines(shown), shown);
  if (result.ok) assert.is(verifyContract(codeAlone(readArtifact(JSON.stringify(result.artifact)))).verdict, 'matches');
  return result.ok;
}

test('any bytes are refused', () => {
  check(fc.uint8Array({ maxLength: 200 }), (bytes) => !compiles(decodeText(bytes)));
});

test('any characters in a name, a text or a comment compile or are refused', () => {
  const characters = fc.array(fc.oneof(fc.integer({ min: 0, max: 0x3200 }), fc.integer({ min: 0, max: 0x1ffff })), {
    maxLength: 3,
  });
  const places = [
    (text) => contractWith(`@S${text} A: f${text}(n${text}) {} => @S`),
    (text) => contractWith(`@S A: f(n) (n == "${text}") { '${text}' -> B } => @S`),
    (text) => `/* @author ${text} */${inFunction(`// ${text}`)}`,
  ];
  let accepted = 0;
  check(characters, (points) => {
    for (const place of places) accepted += Number(compiles(place(String.fromCodePoint(...points))));
  });
  assert.ok(accepted > RUNS);
});

test('any sequence of tokens compiles or is refused', () => {
  const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 40 }).map((pieces) => pieces.join(' '));
  check(soup, (text) => [text, `stipula T { ${text}`, contractWith(text), inFunction(text)].forEach(compiles));
});

test('a contract with tokens dropped, swapped or replaced compiles or is refused', () => {
  const outcomes = new Set();
  const edit = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom('', ...PIECES), fc.nat()));
  check(fc.integer({ min: 1, max: 1e6 }), fc.array(edit, { minLength: 1, maxLength: 3 }), (seed, edits) => {
    const source = generateContract(new Dice(seed));
    const pieces = tokenize(source).map(({ start }, index, tokens) => source.slice(start, tokens[index + 1]?.start));
    for (const [at, piece] of edits) {
      pieces[at % pieces.length] = `${typeof piece === 'number' ? pieces[piece % pieces.length] : piece} `;
    }
    outcomes.add(compiles(pieces.join('')));
  });
  assert.is(outcomes.size, 2);
});

test('tokens cover all of a text but its spaces, in order', () => {
  check(fc.string({ unit: fc.constantFrom(...PIECES, ' ', 'é', '$', '😀') }), (text) => {
    const covered = tokenize(text).map(({ start, end }) => text.slice(start, end));
    assert.is(covered.join('').replace(/\s/g, ''), text.replace(/\s/g, ''));
  });
});

test.run();
