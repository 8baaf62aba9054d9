// Programs that mostly make sense, so that runs get as far as moving value, with nonsense mixed in.
import fc from 'fast-check';
import { contract, takes } from './test-instance.js';

const often = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight: number) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const sequence = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((code) => code.join(';'));

const party = fc.constantFrom('GLOAD A', 'PUSH party B');
const stray = fc.constantFrom(
  ...`DUP;POP;ADD;SUB;MUL;DIV;NEG;NOT;JOIN;AND;OR;ISEQ;ISNE;ISLT;ISGE;MOVE;MOVEPART;HALT;DEPOSIT a;WITHDRAW a
    GSTORE any;GLOAD any;GLOAD a;GLOAD dollars;GLOAD B;SEND *;CAST instant;CAST duration;CAST int
    PUSH int -1;PUSH int ${'9'.repeat(38)};PUSH str x;PUSH time now;PUSH time 5;PUSH duration 1M
    JMP end;JMPIF end;ANDTHEN end;ORELSE end;RAISE NO
    CALL min 2;CALL round 1;CALL pow 2;CALL sha256 1;CALL weekday 1;CANCEL it`.split(/;|\n +/),
);

function body(holders: string[], extras: string[]) {
  const holder = often(fc.constantFrom(...holders), fc.constant('GLOAD dollars'), 12);
  const literal = fc.constantFrom('0', '0.004', '0.333', '0.5', '1', '2').map((value) => `PUSH real ${value}`);
  const amount = fc.oneof(literal, holder, sequence(holder, literal, fc.constantFrom('MUL', 'DIV', 'SUB')));
  const target = fc.oneof(holder, party);
  const move = fc.oneof(
    sequence(holder, target, 'MOVE'),
    sequence(amount, holder, target, 'MOVEPART'),
    holder.chain((source) => sequence(source, 'PUSH real 0.37;MUL', source, target, 'MOVEPART')),
    sequence(holder, 'GLOAD a;DEPOSIT a'),
    sequence(amount, 'GLOAD a', party, 'WITHDRAW a'),
    sequence(holder, 'DUP', target, 'MOVE', target, 'MOVE'),
    sequence(holder, 'JMP hide#;hide#:', target, 'MOVE'),
  );
  const other = fc.oneof(
    sequence(amount, fc.constantFrom('GSTORE any', 'SEND B')),
    sequence(amount, amount, 'ISLT;JMPIF skip#', move, 'skip#:'),
    fc.constantFrom(...extras),
  );
  const statement = often(often(move, other, 2), sequence(stray, stray), 10);
  return fc
    .array(statement, { minLength: 1, maxLength: 4 })
    .map((code) => `start:;${code.map((text, n) => text.replaceAll('#', String(n))).join(';')};end:;HALT`);
}

const ASSETS = ['GLOAD a', 'GLOAD b'];
const functionBody = body(
  [...ASSETS, 'ALOAD h', 'ALOAD k'],
  [
    'PUSH time now;TRIGGER due',
    'PUSH time now;PUSH time 1;ADD;TRIGGER due',
    'ALOAD x;GSTORE any',
    'PUSH time now;PUSH duration 1D;ALOAD x;REPEAT due times',
  ],
);
const guard = fc.constantFrom(
  '',
  '',
  '',
  'guard: 1 "h > k";ALOAD h;NOTE h;ALOAD k;ISGT',
  'guard:;ALOAD h;GLOAD a;ISEQ',
);
const heading = (name: string) =>
  `fn * * ${name} S asset,asset,*;args:;${takes('asset', 'h')};${takes('asset', 'k')};${takes('*', 'x')}`;
const clause = (name: string) => sequence(heading(name), guard, functionBody);
const FILL = `${heading('fill')};start:;ALOAD h;GLOAD a;MOVE;ALOAD k;GLOAD b;MOVE;HALT`;

/** Its functions fill, f and g take the payments h and k and the argument x. */
export const generatedBytecode = fc
  .tuple(
    clause('f'),
    clause('f'),
    clause('g'),
    sequence('obligation S due S it', body(ASSETS, ['PUSH time now;SEND A'])),
  )
  .map(
    (clauses) =>
      `version 2\n${contract('GINST asset a;GINST asset b 2 EUR;GINST asset dollars 2 USD;GINST * any', FILL, ...clauses)}`,
  );

const junk = fc.oneof(
  fc.constantFrom('', '*', ':h', 'h', 'a', 'A', 'asset', '"', '/*', '//', 'fn', 'start:', 'args:', '__proto__', '-1'),
  fc.string({ unit: 'binary', maxLength: 3 }),
);

function mutate(lines: string[], [kind, from, to, word]: [number, number, number, string]) {
  const [i, j] = [from % lines.length, to % lines.length];
  const words = lines[i].split(' ');
  if (kind === 0) return lines.toSpliced(i, 1);
  if (kind === 1) return lines.toSpliced(j, 0, lines[i]);
  if (kind === 2) return lines.with(i, lines[j]).with(j, lines[i]);
  return lines.with(i, words.with(to % words.length, kind === 3 ? word : lines[j].split(' ').at(-1)).join(' '));
}

/** With lines dropped, copied or swapped, and words replaced. */
export const mutatedBytecode = fc
  .tuple(
    generatedBytecode,
    fc.array(fc.tuple(fc.nat(4), fc.noBias(fc.nat()), fc.noBias(fc.nat()), junk), { minLength: 1, maxLength: 2 }),
  )
  .map(([bytecode, mutations]) => mutations.reduce(mutate, bytecode.split('\n')).join('\n'));

export const generatedCalls = fc.array(
  fc.record({
    name: fc.constantFrom('fill', 'f', 'g'),
    role: fc.constantFrom('A', 'B'),
    h: fc.bigInt(0n, 900n),
    k: fc.bigInt(0n, 900n),
    x: fc.oneof(fc.constantFrom('1', '0.5', '007', true), fc.string({ unit: 'binary' })),
  }),
  { minLength: 6, maxLength: 10 },
);
