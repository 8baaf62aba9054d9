import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { evaluate } from './test-instance.js';

function holds(behaviour: string, cases: [code: string, result: string, timeUnit?: string][]) {
  test(behaviour, () => {
    for (const [code, result, timeUnit] of cases) assert.is(evaluate(code, timeUnit), result, code);
  });
}

const LARGEST = '9'.repeat(38);

holds('numbers are exact, and neither wrap nor lose their order of operands', [
  ['PUSH real 1250 2', 'number 12.5'],
  ['PUSH int 10;PUSH int 3;SUB;PUSH int 2;SUB', 'number 5'],
  ['PUSH int 2147483647;PUSH int 1;ADD', 'number 2147483648'],
  ['PUSH int 65536;DUP;MUL;NEG', 'number -4294967296'],
  ['PUSH int 7;PUSH int 2;DIV', 'number 3.5'],
  [`PUSH int ${LARGEST};PUSH int 1;ADD`, 'OVERFLOW'],
  [`PUSH int -${LARGEST};PUSH real 0.5;DIV`, 'OVERFLOW'],
  ['PUSH int 1;PUSH int 0;DIV', 'DIVISION_BY_ZERO'],
]);

holds('comparisons hold by value', [
  ['PUSH real 1.50;PUSH real 15 1;ISEQ', 'bool true'],
  ['PUSH str a;PUSH str b;ISNE', 'bool true'],
  ['PUSH party A;GLOAD A;ISEQ', 'bool true'],
  ['PUSH int 1;PUSH int 1;ISLT', 'bool false'],
  ['PUSH int 1;PUSH int 1;ISLE', 'bool true'],
  ['PUSH int 2;PUSH int 1;ISGT', 'bool true'],
  ['PUSH int 1;PUSH int 2;ISGE', 'bool false'],
  ['PUSH time now;PUSH instant 2027-02-01;ISLT', 'bool true'],
  ['PUSH duration 60m;PUSH duration 1h;ISEQ', 'bool true'],
  ['PUSH duration 1M;PUSH duration 27D;ISGT', 'bool true'],
  ['PUSH duration 1M;PUSH duration 30D;ISGT', 'INEXACT_DURATION'],
  ['PUSH duration 1M;PUSH duration 31D;ISLE', 'bool true'],
  ['PUSH duration 1M;PUSH duration 31D;ISLT', 'INEXACT_DURATION'],
  ['PUSH duration 180D;PUSH duration 6M;ISLT', 'bool true'],
  ['PUSH duration 365D;PUSH duration 1Y;ISLE', 'bool true'],
  ['PUSH duration 366D;PUSH duration 1Y;ISLE', 'INEXACT_DURATION'],
  ['PUSH duration 367D;PUSH duration 1Y;ISLE', 'bool false'],
  ['PUSH duration 1Y;PUSH duration 11M27D;ISGT', 'bool true'],
]);

holds('comparing two different types is an error, never just false', [
  ['PUSH int 1;PUSH str 1;ISEQ', 'TYPE_MISMATCH'],
  ['PUSH bool true;PUSH str true;ISNE', 'TYPE_MISMATCH'],
  ['PUSH party A;PUSH str A;ISEQ', 'TYPE_MISMATCH'],
  ['PUSH time now;PUSH int 1;ISEQ', 'TYPE_MISMATCH'],
  ['PUSH time now;PUSH duration 1s;ISLT', 'TYPE_MISMATCH'],
  ['PUSH str a;PUSH str b;ISLT', 'TYPE_MISMATCH'],
]);

holds('conditions short-circuit, and must be bools', [
  ['PUSH bool false;ANDTHEN l;RAISE REACHED;l:', 'bool false'],
  ['PUSH bool true;ORELSE l;RAISE REACHED;l:', 'bool true'],
  ['PUSH bool true;ANDTHEN l;PUSH bool false;NOT;l:', 'bool true'],
  ['PUSH bool false;ORELSE l;RAISE REACHED;l:', 'RAISED'],
  ['PUSH bool true;PUSH bool false;AND;PUSH bool false;OR', 'bool false'],
  ['PUSH int 1;JMPIF l;l:', 'TYPE_MISMATCH'],
]);

holds('text joins with any value', [['PUSH str "due: ";PUSH real 12.50;JOIN', 'text due: 12.5']]);

holds('time arithmetic follows the calendar, and a bare number counts time units', [
  ['PUSH time now;PUSH duration 1M;ADD', 'instant 2027-02-28T00:00:00Z'],
  ['PUSH duration 1D;PUSH time now;ADD', 'instant 2027-02-01T00:00:00Z'],
  ['PUSH time now;PUSH duration 2M;SUB', 'instant 2026-11-30T00:00:00Z'],
  ['PUSH time now;PUSH int 90;ADD', 'instant 2027-01-31T00:01:30Z'],
  ['PUSH time now;PUSH int 90;ADD', 'instant 2027-01-31T01:30:00Z', '1m'],
  ['PUSH time now;PUSH time 90;ADD', 'instant 2027-01-31T00:01:30Z', '1m'],
  ['PUSH duration 1h;PUSH real 0.5;SUB', 'duration 59m30s', '1m'],
  ['PUSH int 2;CAST duration', 'duration 2D', '1D'],
  ['PUSH instant 2027-03-01;PUSH time now;SUB', 'duration 29D'],
  ['PUSH real 1.5;PUSH duration 1Y;MUL', 'duration 1Y6M'],
  ['PUSH duration 1s;PUSH int 3;DIV;NEG', 'duration -333ms'],
  ['PUSH duration 90m;PUSH duration 1h;DIV', 'number 1.5'],
  ['PUSH duration 1M;PUSH int 2;DIV', 'INEXACT_DURATION'],
  ['PUSH duration 1h;PUSH duration 0s;DIV', 'DIVISION_BY_ZERO'],
  ['PUSH time now;DUP;ADD', 'TYPE_MISMATCH'],
  ['PUSH int 1;PUSH time now;SUB', 'TYPE_MISMATCH'],
  [`PUSH time now;PUSH int ${LARGEST};ADD`, 'OVERFLOW'],
]);

holds('time goes on after 2038', [
  ['PUSH time now;PUSH time 2147483647;ADD', 'instant 2095-02-18T03:14:07Z'],
  ['PUSH time 4102444800;CAST instant', 'instant 2100-01-01T00:00:00Z'],
  ['PUSH time now;PUSH duration 8000Y;ADD', 'OVERFLOW'],
]);

holds('a variable holds only its type, and has no value until it is given one', [
  ['INST int a;PUSH real 0.5;STORE a;LOAD a', 'TYPE_MISMATCH'],
  ['INST instant a;PUSH int 5;STORE a;LOAD a', 'TYPE_MISMATCH'],
  ['INST span a;PUSH str soon;STORE a;LOAD a', 'TYPE_MISMATCH'],
  ['INST * a;PUSH str soon;STORE a;LOAD a', 'text soon'],
  ['INST int a;LOAD a', 'NO_VALUE'],
]);

holds('the stack and texts are bounded', [
  ['ADD', 'STACK_UNDERFLOW'],
  [`PUSH int 1${';DUP'.repeat(1024)}`, 'EXECUTION_LIMIT'],
  [`PUSH str x${';DUP;JOIN'.repeat(60)}`, 'EXECUTION_LIMIT'],
]);

test.run();
