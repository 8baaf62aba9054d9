import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SVM_LIMITS } from '../../src/svm/limits.js';
import { loadProgram } from '../../src/svm/load/loader.js';
import { throwsCode } from '../support/refusals.js';
import { contract, effectsOf, evaluate, lines, TestInstance, takes } from './test-instance.js';

const refused = (bytecode: string, cause: RegExp) => throwsCode(() => loadProgram(bytecode), 'INVALID_BYTECODE', cause);
const withBody = (body: string) => contract('GINST asset w;GINST real n', `fn S A f S;start:;${body}`);

test("the manual's example loads, with the interface that it declares", () => {
  const program = loadProgram(readFileSync('docs/bytecode.md', 'utf8').split('```')[1]);
  const [take] = program.functions;
  const period = { name: 'period', type: 'span', default: { type: 'duration', value: '7D' } };
  assert.equal([program.parties, program.initialState], [['Owner', 'Renter'], 'Listed']);
  assert.equal(program.timeUnit, { months: 0, ms: 60_000 });
  assert.equal(program.agreement.parameters, [{ name: 'price', type: 'number' }, period]);
  assert.equal(program.assetGroups, [{ members: ['deposit', 'take.money'], symbol: 'EUR' }]);
  assert.equal([take.states, take.callers, take.to, take.line], [['Listed'], ['Renter'], 'Out', 12]);
  assert.equal([take.assetParameters, take.guard.text], [[{ name: 'money', group: 0 }], 'money == price * 2']);
  assert.equal(
    program.obligations.map(({ name, from, to, line }) => [name, from, to, line]),
    [['late', 'Out', 'Forfeit', 15]],
  );
});

test('the instructions of version 2 need its first line, and are verified', () => {
  const obligation = (rest) => lines(`;obligation S o S${rest};start:;HALT`);
  for (const bytecode of [
    withBody('PUSH int 1;CALL abs 1;HALT'),
    withBody('REPEAT o times;HALT') + obligation(''),
    withBody('HALT') + obligation(' label'),
    withBody('HALT') + obligation(';guard:;PUSH bool true'),
  ]) {
    refused(bytecode, /needs "version 2" as the very first line/);
    assert.is(loadProgram(`version 2\r\n${bytecode}`).version, 2);
  }
  for (const first of ['version 3', 'version 1', '// A comment\nversion 2'])
    refused(`${first}\n${withBody('HALT')}`, /alone on the very first line/);
  for (const [bytecode, cause] of [
    [withBody('CALL rond 1;HALT'), /not a function. Did you mean round/],
    [withBody('CALL constructor 1;HALT'), /not a function/],
    [withBody('CALL min 65;HALT'), /cannot have "65" operands/],
    [withBody('CANCEL lable;HALT') + obligation(' label'), /Did you mean label/],
    [withBody('REPEAT o always;HALT') + obligation(''), /REPEAT <obligation> times/],
    [withBody('HALT') + obligation(' label;guard:;CANCEL label'), /cannot stand in a guard/],
    [withBody('HALT') + lines(';obligation S o S;start:;REPEAT o times;HALT'), /cannot schedule one/],
  ] as const) {
    refused(`version 2\n${bytecode}`, cause);
  }
});

test('a body that could loop, fall off its end or forge an asset is refused', () => {
  for (const [body, cause] of [
    ['top:;JMP top;HALT', /line 10: the jump to top goes backward/],
    ['JMP nowhere;HALT', /line 9: no label nowhere/],
    ['a:;a:;HALT', /used twice/],
    ['PUSH int 1', /must end with HALT/],
    ['JMP end;HALT;end:', /must end with HALT/],
    ['PUSH int :x;HALT', /placeholder ":x" can only be pushed in args/],
    ['PUSH asset 100;HALT', /asset has no literal/],
    ['PUSH int 1;CAST asset;HALT', /made into an asset/],
    ['INST asset spare;HALT', /asset lies only in/],
    ['PUSH int 1;GSTORE w;HALT', /cannot overwrite/],
    ['PUSH party A;GSTORE B;HALT', /is a party/],
    ['PUSH party Z;HALT', /not a party/],
    ['DEPOSIT n;HALT', /not an asset/],
    ['GLOAD W;HALT', /not declared. Did you mean w\?/],
    ['PSUH int 1;HALT', /not an instruction. Did you mean PUSH\?/],
    ['constructor;HALT', /not an instruction/],
    ['TRIGGER late;HALT', /no obligation late/],
    ['PUSH int 1.5;HALT', /whole number/],
    ['PUSH real 1 19;HALT', /decimal places/],
    ['PUSH str two words;HALT', /in quotes/],
    ['PUSH str "open;HALT', /closing quote/],
    ['PUSH str "\\ud800";HALT', /half a character/],
    ['/* open;HALT', /closing \*\//],
    ['ADD 1;HALT', /no operand/],
  ]) {
    refused(withBody(body), cause);
  }
});

test('a malformed clause is refused', () => {
  for (const [clause, cause] of [
    ['fn S A f S', /no start:/],
    ['fn S A f S;HALT', /before any section/],
    ['fn S Z f S;start:;HALT', /Z is not a party/],
    ['fn S A f S;start:;HALT;args:', /out of place/],
    ['fn S A f S;guard:;start:;HALT', /no condition/],
    ['fn S A f S;guard:;PUSH int 1;SEND A;start:;HALT', /cannot stand in a guard/],
    ['fn S A f S;guard:;JMP out;start:;out:;HALT', /no label out/],
    ['fn S A f S asset;args:;PUSH asset :y;GSTORE w;start:;HALT', /cannot copy an asset/],
    ['fn S A f S asset;args:;PUSH asset :y;start:;HALT', /never stored/],
    ['fn S A f S asset;args:;PUSH asset :y;AINST real y;ASTORE y;start:;HALT', /another type/],
    [`fn S A f S asset,asset;args:;${takes('asset', 'y')};PUSH asset :y;start:;HALT`, /pushed twice/],
    [`fn S A f S asset;args:;${takes('asset', 'y')};start:;PUSH int 9;ASTORE y;HALT`, /cannot overwrite/],
    ['obligation S again S;start:;PUSH time now;TRIGGER again;HALT', /run for ever/],
    ['obligation S o S;start:;HALT;obligation S o S;start:;HALT', /two obligations/],
    ['fn agreement A S;start:;HALT', /one agreement/],
    ['fn S A __proto__ S;start:;HALT', /reserved/],
    ['fn S A pay\u202e S;start:;HALT', /not a name/],
  ]) {
    refused(contract('GINST asset w', clause), cause);
  }
});

test('a header that names no next state is refused with the right form as the hint', () => {
  const form = /fn <from> <party> <name> <to> \[<argument types>\]/;
  refused(contract('', 'fn offer;start:;HALT'), form);
  refused(contract('', 'fn S A offer;start:;HALT'), form);
  refused(contract('', `fn S A offer int;args:;${takes('int', 'z')};start:;HALT`), form);
  for (const bytecode of [
    '',
    'PUSH int 1;HALT',
    'fn agreement;start:;HALT',
    'fn agreement A,B real,time;start:;HALT',
  ]) {
    refused(lines(bytecode), /fn agreement <parties> <first state>/);
  }
});

test('comments, line ends and a byte-order mark change nothing, and text stays text', () => {
  const bytecode = `\ufeff/* a\ncomment */${withBody('PUSH\tint 1 // one;SEND A/* all */;HALT')}`;
  for (const end of ['\n', '\r\n', '\r']) {
    assert.is(effectsOf(new TestInstance(bytecode.replaceAll('\n', end)).call('f'), 'message')[0].value.value, '1');
    refused(`${bytecode}\nOOPS`.replaceAll('\n', end), /line 13:/);
  }
  assert.is(evaluate(String.raw`PUSH str ":a // \"b\" /* \nHALT"`), 'text :a // "b" /* \nHALT');
});

test('names may be in any script, or be words of the bytecode or of JavaScript', () => {
  const subject = new TestInstance(
    lines(`fn agreement 貸主 @agreement str;global:;GINST str hasOwnProperty;GINST str constructor
      args:;PUSH str :città;GSTORE hasOwnProperty;start:;HALT
      fn @agreement 貸主 toString fn;start:;GLOAD hasOwnProperty;SEND 貸主;HALT
      fn fn 貸主 valueOf fn;start:;GLOAD constructor;HALT`),
    { values: { città: 'Roma' } },
  );
  assert.is(effectsOf(subject.call('toString', { by: '貸主' }), 'message')[0].value.value, 'Roma');
  assert.is(subject.call('valueOf', { by: '貸主' }).error.code, 'NO_VALUE');
});

test('moves join assets into groups, and overloads stay apart unless moves connect them', () => {
  const pays = (asset: string) =>
    `fn S A pay S asset;args:;${takes('asset', 'h')};start:;ALOAD h;GLOAD ${asset};MOVE;HALT`;
  const { assetGroups, assets } = loadProgram(
    contract(
      'GINST asset a;GINST asset b;GINST asset c * USD',
      pays('a'),
      pays('b'),
      'fn S A shift S;start:;GLOAD a;GLOAD b;GLOAD c;MOVEPART;HALT',
    ),
  );
  assert.equal(assetGroups, [
    { members: ['a', 'pay.h'], symbol: undefined },
    { members: ['b', 'c', 'pay.h'], symbol: 'USD' },
  ]);
  assert.equal(
    assets.map(({ group }) => group),
    [0, 1, 1],
  );
});

test('bytecode past a limit is refused', () => {
  const numbered = (count: number, make: (n: number) => string) => Array.from({ length: count }, (_, n) => make(n));
  refused(' '.repeat(SVM_LIMITS.bytecodeLength + 1), /longer than/);
  refused('POP\n'.repeat(SVM_LIMITS.bytecodeLines + 1), /more than 250000 lines/);
  refused(withBody(`PUSH str ${'x'.repeat(3_000_000)};HALT`), /longer than 16384/);
  refused(contract(`GINST int ${'x'.repeat(257)}`), /longer than 256/);
  refused(contract(numbered(10_001, (n) => `GINST int f${n}`).join(';')), /more than 10000 fields/);
  refused(lines(`fn agreement ${numbered(17, (n) => `P${n}`).join()} S;start:;HALT`), /more than 16 parties/);
});

test('a contract of 5,000 functions, or of 5,000 statements in one, loads and runs', () => {
  const statement = 'GLOAD n;PUSH int 1;ADD;GSTORE n';
  const functions = Array.from({ length: 5000 }, (_, n) => `fn S A f${n} S;start:;${statement};HALT`);
  const long = `fn S A long S;start:;${`${statement};`.repeat(5000)}HALT`;
  const subject = new TestInstance(contract('GINST real n;PUSH int 0;GSTORE n', long, ...functions));
  subject.call('long');
  subject.call('f4999');
  assert.is(subject.instance.fields.n.value, '5001');
});

test.run();
