import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../src/language/compile.js';
import { DIAGNOSTIC_CODES } from '../../src/language/error-codes.js';
import { renderDiagnostics } from '../../src/language/render.js';
import { compiled, contractWith, found, inFunction } from './support/sources.js';

const declaring = (declarations) => contractWith('@S A: f()[] { x -> A } => @S', { declarations });
const NEXT = '\n@S B: next()[] { x -> A } => @S';

/** Each has one mistake, and gets one diagnostic: its code and line, and a part of its message or suggestion. */
const MISTAKES = {
  'a misspelt function': [inFunction('rond(x, 2) -> y'), 'UNKNOWN_FUNCTION 5', 'Did you mean round?'],
  'a misspelt formula': [declaring('fields x formula fee(a) = a formula f(a) = fees(a)'), 'UNKNOWN_FUNCTION 2', 'fee?'],
  "another language's function": [inFunction('sqrt(x) -> y'), 'UNKNOWN_FUNCTION 5', 'pow(x, 0.5)'],
  'a product without its sign': [inFunction('x (1 + y) -> y'), 'UNKNOWN_FUNCTION 5', 'x * (...)'],
  'too few arguments': [inFunction('min(x) -> y'), 'ARGUMENT_COUNT 5', 'at least 2 arguments'],
  'too many arguments': [inFunction('round(x, 1, 2) -> y'), 'ARGUMENT_COUNT 5', '1 or 2 arguments'],
  'an argument of the wrong type': [inFunction('round(now) -> y'), 'TYPE_CONFLICT 5', 'now is an instant'],
  'an unknown convention': [inFunction('year_fraction(now, now, "ACT") -> y'), 'BAD_LITERAL 5', '"30E/360"'],
  'a field in a formula': [declaring('fields x formula f(a) = a + x'), 'UNKNOWN_NAME 2', 'Add x to its parameters'],
  'now in a formula': [declaring('fields x formula f(a) = now - a'), 'UNKNOWN_NAME 2', 'give now for it'],
  'a formula that uses itself': [declaring('fields x formula f(a) = f(a)'), 'RECURSIVE_FORMULA 2', 'f uses itself'],
  'a formula named as a function': [declaring('fields x formula min(a) = a'), 'DUPLICATE_NAME 2', 'built-in'],
  'a formula that does not fit its use': [
    inFunction('f(now) -> y', { declarations: 'fields y formula f(a) = a * 2' }),
    'TYPE_CONFLICT 5',
    'within the formula f',
  ],
  'a series without an end': [inFunction('now every 1M >> @S {} => @S'), 'SYNTAX 5', 'must end'],
  'a period without a unit': [inFunction('now every 30 times 2 >> @S {} => @S'), 'TYPE_CONFLICT 5', 'unit'],
  'a period under a minute': [inFunction('now every 30s times 2 >> @S {} => @S'), 'BAD_LITERAL 5', 'a minute'],
  'too many occurrences': [inFunction('now every 1D times 10001 >> @S {} => @S'), 'BAD_LITERAL 5', 'up to 10000'],
  'a count after until': [inFunction('now every 1D until 12 >> @S {} => @S'), 'TYPE_CONFLICT 5', 'write times'],
  'a misspelt event': [inFunction('notice: now >> @S {} => @S cancel notise'), 'UNKNOWN_NAME 5', 'mean notice?'],
  "a parameter in an event's condition": [
    contractWith('@S A: f(n) { now >> @S (n > 0) {} => @S } => @S'),
    'PARAMETER_IN_EVENT 4',
    'parameter n',
  ],
  'a field in a list of parties': [inFunction('1 -> A, x'), 'MISUSED_NAME 5', 'names parties'],
  'an event inside the agreement': [
    'stipula T { agreement (A) {\nnow + 1D >> @S {} => @T\n} => @S }',
    'SYNTAX 2',
    'after the agreement',
  ],
  'an import inside the contract': [declaring('import "a" fields x'), 'SYNTAX 2', 'before the word stipula'],
  'a file of formulas': ['formula f(a) = a', 'SYNTAX 1', 'no contract'],
  'a stray character': [inFunction('x $ 2 -> y'), 'UNEXPECTED_CHARACTER 5', '"$"'],
  'a currency sign': [inFunction('€100 -o h, A'), 'UNEXPECTED_CHARACTER 5', 'plain number'],
  'a symbol after an amount': [inFunction('100 EUR -o h, A'), 'SYNTAX 5', 'plain number'],
  'the word and in a guard': [contractWith('@S A: f()[] (x > 1 and x < 5) {} => @S'), 'SYNTAX 4', '&& for "and"'],
  'the word not': [inFunction('if (not x) {}'), 'SYNTAX 5', '! for "not"'],
  'the word then': [inFunction('if x > 1 then { h -o A }'), 'SYNTAX 5', 'Leave it out'],
  '<> for !=': [inFunction('x <> 1 -> y'), 'SYNTAX 5', '!='],
  '=> for >=': [contractWith('@S A: f()[] (x => 1) {} => @S'), 'SYNTAX 4', '>= for'],
  'a comma in a guard': [contractWith('@S A: f()[] (x > 1,000) {} => @S'), 'SYNTAX 4', 'without commas'],
  'the word or between callers': [contractWith('@S A or B: f()[] {} => @S'), 'SYNTAX 4', 'commas between'],
  'a listed state without its @': [contractWith('@S, T A: f()[] {} => @S'), 'SYNTAX 4', 'Each state has its @'],
  'a name of two words': [contractWith('@S A: pay rent()[] {} => @S'), 'SYNTAX 4', 'one word'],
  'a state named __proto__': [contractWith('@S A: f()[] {} => @__proto__'), 'RESERVED_NAME 4', 'a state'],
  'a function named __proto__': [contractWith('@S A: __proto__()[] {} => @S'), 'RESERVED_NAME 4', 'a function'],
  'a percentage': [inFunction('20% * h -o h, A'), 'UNEXPECTED_CHARACTER 5', '0.2 * price'],
  'text left open': [inFunction('"late -> A\n1 -> x'), 'UNCLOSED_TEXT 5', 'closing quote'],
  'a comment left open': [inFunction('/* later'), 'UNCLOSED_COMMENT 5', '*/'],
  'a number that is too fine': [inFunction('0.0000000000000000001 -> x'), 'BAD_LITERAL 5', '18 decimal places'],
  'an unknown unit': [inFunction('now + 3X >> @S {} => @S'), 'BAD_LITERAL 5', 'not a duration'],
  'a day that does not exist': [inFunction('"2027-02-30" >> @S {} => @S'), 'BAD_LITERAL 5', '28 days'],
  'an ambiguous date': [
    inFunction('x >> @S {} => @S', { declarations: 'fields x = "03/04/2027"' }),
    'BAD_LITERAL 2',
    'ambiguous',
  ],
  'a symbol that no asset can have': [declaring('assets h:ÉCU fields x'), 'BAD_LITERAL 2', 'symbol'],
  'a unit as a word': [inFunction('now + 30 days >> @S {\nh -o A\n} => @S\n1 -> x'), 'SYNTAX 5', '14D'],
  'a comma in a number': [inFunction('1,500 -> x'), 'SYNTAX 5', 'without commas'],
  'an assignment with =': [inFunction('x = 5'), 'SYNTAX 5', 'value -> field'],
  'a guard with =': [contractWith(`@S A: f()[m] (m = x) {\nm -o h\n} => @S${NEXT}`), 'SYNTAX 4', 'Compare with =='],
  'a missing target': [inFunction('1 ->\n2 -> y'), 'SYNTAX 5', 'a field or party'],
  'a move without its space': [inFunction('h -oA'), 'SYNTAX 5', 'space after -o'],
  'a bracket left open': [inFunction('if (x > 1 { 1 -> y } else { 2 -> y }'), 'SYNTAX 5', 'Expected )'],
  'a function without its }': [contractWith(`@S A: f()[] {\n1 -> x\n=> @S${NEXT}`), 'SYNTAX 5', 'opens on line 4'],
  'a function without its {': [contractWith(`@S A: f()[]\n1 -> x\n} => @S${NEXT}`), 'SYNTAX 4', 'Expected {'],
  'a function without its next state': [contractWith(`@S A: f()[] {\n}${NEXT}`), 'SYNTAX 5', '=> @State'],
  'an event without its next state': [inFunction('now >> @S {}\n1 -> x'), 'SYNTAX 5', '=> @State'],
  'a state without its @': [contractWith(`@S A: f()[] {} => T${NEXT}`), 'SYNTAX 4', 'Expected @'],
  'a header without its colon': [
    contractWith(`@S C f()[] {} => @S\n@S A: g()[] { h -o C } => @S`),
    'SYNTAX 4',
    'Expected :',
  ],
  'a } too many': [contractWith(`@S A: f()[] {} => @S }${NEXT}`), 'SYNTAX 4', 'too many'],
  'a contract without its }': [inFunction('').slice(0, -1), 'SYNTAX 6', 'close the contract'],
  'a second contract': [`${inFunction('')}\n${inFunction('')}`, 'SYNTAX 8', 'one contract'],
  'a misspelt keyword': [declaring('feilds x'), 'SYNTAX 2', 'Did you mean fields?'],
  'a misspelt agreement': [
    inFunction('h -o B').replace('agreement', 'agreemnt'),
    'SYNTAX 3',
    'Did you mean agreement?',
  ],
  'fields without a comma': [declaring('fields y x'), 'SYNTAX 2', 'comma'],
  'a broken agreement': [inFunction('h -o B').replace('(A, B)', '(A B)'), 'SYNTAX 3', 'comma'],
  'a file that is no contract': ['{"a": 1}', 'SYNTAX 1', 'stipula'],
  'prose before the contract': [`The agreement's rate is 40%.\n${inFunction('')}`, 'SYNTAX 1', '/* and */'],
  'an empty file': ['', 'SYNTAX 1', 'end of the file'],
  'no agreement': [
    'stipula T {\nfields x\n@S A: f()[] { x -> B } => @S\n}',
    'MISSING_AGREEMENT 3',
    'agreement (Seller',
  ],
  'an event in an event': [inFunction('now >> @S {\nnow >> @T {\n} => @U\n} => @T'), 'NESTED_EVENT 6', 'Schedule both'],
  'an amendment clause': [
    contractWith(`@S A: f()[] ([ more.stipula ])${NEXT}`),
    'UNSUPPORTED_AMENDMENT 4',
    'higher-order',
  ],
  'an amendment without lists': [contractWith(`@S A: f ([ more ])${NEXT}`), 'UNSUPPORTED_AMENDMENT 4', 'higher-order'],
  'an amendment file': ['parties C\nfield tax\n{ 1 -> tax } => @S', 'UNSUPPORTED_AMENDMENT 1', 'higher-order'],
  'a misspelt name': [
    inFunction('pirce * 2 + 1 -> x', { declarations: 'fields x, price' }),
    'UNKNOWN_NAME 5',
    'Did you mean price?',
  ],
  'an agreed field that is not declared': [contractWith('', { agreed: 'cost' }), 'UNKNOWN_NAME 3', 'as a field'],
  'a name declared twice': [declaring('assets x fields x'), 'DUPLICATE_NAME 2', 'already an asset'],
  'a parameter named as a party': [contractWith('@S A: f(B)[] {} => @S'), 'DUPLICATE_NAME 4', 'already a party'],
  'a field named now': [declaring('fields x, now'), 'RESERVED_NAME 2', 'another name'],
  'a field named __proto__': [declaring('fields x, __proto__'), 'RESERVED_NAME 2', 'another name'],
  'a field moved as an asset': [inFunction('x -o A'), 'MISUSED_NAME 5', 'x -o asset, A'],
  'a value sent to an asset': [inFunction('5 -> h'), 'MISUSED_NAME 5', '-o h'],
  'an asset moved to a field': [inFunction('h -o x'), 'MISUSED_NAME 5', '-> x'],
  'a party as a value': [inFunction('A -> x'), 'MISUSED_NAME 5', '"A"'],
  'a parameter in an event': [
    contractWith('@S A: f(n)[] { now >> @S { n -> B } => @S } => @S'),
    'PARAMETER_IN_EVENT 4',
    'field',
  ],
  'an amount from no asset': [inFunction('x * 2 -o A'), 'UNCLEAR_SOURCE 5', 'no asset'],
  'an amount from two assets': [inFunction('h + g -o A'), 'UNCLEAR_SOURCE 5', 'both h and g'],
  'two types in a field': [
    inFunction('1 -> x\n"one" -> x\nx + 1 -> y'),
    'TYPE_CONFLICT 6',
    'x is a number (see line 5)',
  ],
  'text added to a number': [inFunction('("a" + 1) * 2 -> x'), 'TYPE_CONFLICT 5', 'joined with ^'],
  'a power': [inFunction('2 ^ 3 -> x'), 'TYPE_CONFLICT 5', 'power'],
  'a number as a condition': [inFunction('if h {}'), 'TYPE_CONFLICT 5', 'true or false'],
  'a number as a time': [inFunction('5 >> @S {} => @S'), 'TYPE_CONFLICT 5', 'now + 14D'],
  'two instants added': [inFunction('now + now -> x'), 'TYPE_CONFLICT 5', 'an instant'],
  'a duration as an amount': [inFunction('1D -o h, A'), 'TYPE_CONFLICT 5', 'An amount'],
  'an exchange by a move': [
    contractWith('@S A: f()[m] { m -o h\nm -o g } => @S', { declarations: 'assets h:EUR, g:USD' }),
    'ASSET_CONFLICT 5',
    'USD',
  ],
};

const FORGIVEN = {
  'a caller outside the agreement': [contractWith('@S C: f()[] { h -o C } => @S'), 'IMPLIED_PARTY 4', 'must sign'],
  'an undeclared word for a party': [inFunction('Overdue -> A'), 'UNQUOTED_TEXT 5', '"Overdue"'],
  'a parameter that hides a field': [contractWith('@S A: f(x)[] {} => @S'), 'HIDDEN_NAME 4', 'hides the field x'],
  'a payment that one path leaves': [
    contractWith('@S A: f(b)[m] { if b { m -o h } } => @S'),
    'ASSET_RETURNED 4',
    'back to the caller',
  ],
  'a move to itself': [inFunction('h / 2 -o h'), 'SELF_MOVE 5', 'does nothing'],
  'a bare duration': [inFunction('now + 14 >> @S {} => @S'), 'BARE_DURATION 5', 'minutes'],
  'a bare duration as a default': [
    inFunction('now + x >> @S {} => @S', { declarations: 'fields x = 5' }),
    'BARE_DURATION 2',
    '5m',
  ],
  'both arrows': [contractWith('@S A: f()[] {} => @S', { arrow: '==>' }), 'MIXED_ARROWS 4', 'seconds'],
  'a date without quotes': [inFunction('2027-03-01 -> x'), 'UNQUOTED_DATE 5', '"2027-03-01"'],
  'such a date with its day first': [inFunction('1/3/2027 -> x'), 'UNQUOTED_DATE 5', '1/3/2027 has no quotes'],
  'init for another state': [declaring('fields x init T'), 'INIT_IGNORED 2', 'starts in @S'],
  'Cyrillic read as Windows-1252': [inFunction('"Îïëà÷åíî" -> A'), 'GARBLED_TEXT 5', 'UTF-8'],
  'a comment that reorders its line': [inFunction('/* \u202E */ h -o A'), 'INVISIBLE_CHARACTER 5', 'invisible'],
};

for (const [ok, cases] of [
  [false, MISTAKES],
  [true, FORGIVEN],
] as const) {
  for (const [what, [source, expected, words]] of Object.entries(cases)) {
    test(`${what} gets one ${ok ? 'warning' : 'error'}, which names it`, () => {
      assert.equal(found(source), [expected]);
      const result = compile(source);
      assert.is(result.ok, ok);
      assert.match(`${result.diagnostics[0].message} ${result.diagnostics[0].suggestion}`, words);
    });
  }
}

test('a payment that every path spends gets no warning', () => {
  assert.equal(found(contractWith('@S A: f(b)[m] { if b { m -o h } else { m -o m, B } } => @S')), []);
});

test('mistakes of every kind are reported in one run, in order', () => {
  const source = contractWith(
    `@S A: f()[] {\nx + -> y\nnobody -o A\n} => @S\n@S A g()[] {} => @S\n@S B: k()[] {\ntrue + 1 -> y\n} => @S`,
  );
  assert.equal(found(source), ['SYNTAX 5', 'UNKNOWN_NAME 6', 'SYNTAX 8', 'TYPE_CONFLICT 10']);
});

test('a mistake in a guard does not hide those in the body', () => {
  assert.equal(found(contractWith('@S A: f(n) (n = 1) {\nnobody -o A\n} => @S')), ['SYNTAX 4', 'UNKNOWN_NAME 5']);
});

test('a diagnostic is shown with its file, its line, a caret and the suggestion', () => {
  const source = inFunction('\t"契約" ^ walet -> A // \x1b[2J', { declarations: 'assets wallet' });
  const errors = compile(source).diagnostics.filter(({ severity }) => severity === 'error');
  assert.equal(renderDiagnostics(errors, source, 'hire.stipula').split('\n'), [
    'hire.stipula:5:9: error UNKNOWN_NAME: Nothing is named walet. Did you mean wallet?',
    '  5 |     "契約" ^ walet -> A // \\u001b[2J',
    '    |              ^^^^^',
    '    = Write wallet.',
  ]);
});

test('what the visual editor and early versions of the language write is read', () => {
  const editor =
    'stipula E {\n  assets \n  fields \n  agreement (A, B) {\n     : \n  } => @S\n\n  @ A,B : f()[]{\n  } => @S\n}';
  assert.equal(compiled(editor).interface.functions[0].from, null);
  const early =
    'stipula E { asset h\nasset g\nfield x\nparty A\ninit S\nagreement (A)(x) {} ==> @S @S A: f(x > 1) { h -○ g; _ } ==> @S }';
  assert.equal(compiled(early).interface.asset_groups, [{ members: ['h', 'g'], symbol: null }]);
});

test('the manual lists every code', () => {
  const manual = readFileSync('docs/language.md', 'utf8');
  assert.equal(
    Object.keys(DIAGNOSTIC_CODES).filter((code) => !manual.includes(`\`${code}\``)),
    [],
  );
});

test('each } that is missing before an else is named where it is missing', () => {
  const source = inFunction('if x {\n1 -> y\nelse if !x {\n2 -> y\nelse {\n3 -> y\n}');
  assert.equal(
    compile(source).diagnostics.map(({ line, message }) => `${line} ${message}`),
    [
      '6 Expected } to close the block that opens on line 5, but found "else".',
      '8 Expected } to close the block that opens on line 7, but found "else".',
    ],
  );
});

test.run();
