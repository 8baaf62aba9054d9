// What a call names, and whether it gives the arguments that this takes.
import { quote } from '../../protocol/errors.js';
import { counted, listInWords } from '../../protocol/words/english.js';
import { nearestName } from '../../protocol/words/nearest-name.js';
import { BUILT_INS, type BuiltIn, type FunctionName, isBuiltIn } from '../../svm/values/functions.js';
import type { Reporter } from '../diagnostic.js';
import type { CallSyntax, FormulaSyntax } from '../read/syntax.js';
import type { Expression } from './contract.js';
import type { Formulas } from './formulas.js';
import type { Scope } from './scope.js';

/** What other languages and spreadsheets have, where the nearest name would mislead. */
const INSTEAD = new Map([
  ['sqrt', 'For a square root, write pow(x, 0.5).'],
  ['exp', 'Write pow(2.718281828459045235, x).'],
  ['trunc', 'Write floor(x) or floor(x, places).'],
  ['now', 'Write now without brackets.'],
  ['today', 'Write start_of(now, "day").'],
  ['date', 'Write a date in quotes, as in "2027-03-01".'],
  ['if', 'An if is a statement: if x > 0 { ... } else { ... }'],
]);

export function resolveCall(
  { name, arguments: given, span }: CallSyntax,
  formulas: Formulas,
  scope: Scope,
  reporter: Reporter,
): FunctionName | FormulaSyntax | undefined {
  const called = isBuiltIn(name.text) ? name.text : formulas.byName.get(name.text);
  if (!called) {
    reportUnknown(name, formulas, scope, reporter);
    return undefined;
  }
  const { usage, arity } = typeof called === 'string' ? BUILT_INS[called] : signatureOf(called);
  const [least, most] = arity;
  if (given.length >= least && given.length <= most) return called;
  const range = least === most ? '' : most === least + 1 ? `${least} or ` : 'at least ';
  const takes = range + counted(most > least + 1 ? least : most, 'argument');
  reporter.error(
    'ARGUMENT_COUNT',
    span,
    `${name.text} takes ${takes}, and is given ${given.length}.`,
    `Write ${usage}.`,
  );
  return undefined;
}

/** A convention, unit or rule that is written out is checked here, and any other when the contract runs. */
export function checkWord(name: FunctionName, last: Expression | undefined, reporter: Reporter): boolean {
  const { words }: BuiltIn = BUILT_INS[name];
  if (last?.kind === 'formula') return checkWord(name, last.value, reporter);
  if (!words || last?.kind !== 'literal' || last.value.type !== 'text' || words.includes(last.value.value)) return true;
  const suggestion = `Write ${listInWords(words.map(quote), 'or')}.`;
  reporter.error('BAD_LITERAL', last.span, `${name} does not know ${quote(last.value.value)}.`, suggestion);
  return false;
}

function signatureOf({ name, parameters }: FormulaSyntax): Pick<BuiltIn, 'usage' | 'arity'> {
  return {
    usage: `${name.text}(${parameters.map(({ text }) => text).join(', ')})`,
    arity: [parameters.length, parameters.length],
  };
}

function reportUnknown({ text, span }: CallSyntax['name'], formulas: Formulas, scope: Scope, reporter: Reporter): void {
  if (scope.mayBeUnreadFormula(text)) return;
  const message = `No function or formula is named ${text}.`;
  const instead = scope.find(text) ? `To multiply, write ${text} * (...).` : INSTEAD.get(text.toLowerCase());
  if (instead) return reporter.error('UNKNOWN_FUNCTION', span, message, instead);
  const builtIns = Object.keys(BUILT_INS);
  const near = scope.maySearch(formulas.byName.size)
    ? nearestName(text, [...builtIns, ...formulas.byName.keys()])
    : undefined;
  if (near) return reporter.error('UNKNOWN_FUNCTION', span, `${message} Did you mean ${near}?`, `Write ${near}.`);
  const suggestion = `Declare it with formula, or import it. The functions are ${listInWords(builtIns)}.`;
  reporter.error('UNKNOWN_FUNCTION', span, message, suggestion);
}
