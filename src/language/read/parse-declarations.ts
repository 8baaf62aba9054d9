// What comes before the functions: assets, fields, formulas and the agreement.
import { commentAbove, commentBeside } from './comments.js';
import type { Cursor } from './cursor.js';
import { hintAfterName } from './hints.js';
import { LANGUAGE_LIMITS } from '../limits.js';
import { parseExpression, parseLiteral } from './parse-expression.js';
import { atEvent, atFunction, parseNextState } from './parse-statement.js';
import type { AgreementSyntax, AssetSyntax, ContractSyntax, FieldSyntax, LiteralSyntax, Name } from './syntax.js';

export const SECTION_WORDS = ['assets', 'asset', 'fields', 'field', 'parties', 'party', 'init', 'agreement'];

/** A keyword is an ordinary name where it is followed by what follows a name. */
export function atSection(cursor: Cursor): boolean {
  return (cursor.at(SECTION_WORDS) && !cursor.at([',', ':', '='], 1)) || atFormula(cursor);
}

/** In `fields formula agreement (A, B)` it is a field. */
export function atFormula(cursor: Cursor): boolean {
  return (
    cursor.at('formula') && cursor.peek(1).kind === 'name' && !cursor.at('agreement', 1) && cursor.at(['(', '='], 2)
  );
}

export function parseFormula(cursor: Cursor, contract: ContractSyntax): true {
  const comment = commentAbove(cursor);
  const { span } = cursor.next();
  const name = cursor.name('the name of the formula');
  cursor.noteAddition('formula', span);
  // Should the rest be unreadable, its uses are no errors.
  contract.unreadNames.add(`${name.text}()`);
  const form = 'A formula reads: formula late_fee(sum) = sum * 0.05';
  cursor.expect('(', 'and the parameters, if any, after its name', form);
  const parameters = parseNamesUntil(cursor, ')', 'a parameter');
  if (parameters.length > LANGUAGE_LIMITS.arguments) {
    cursor.fail('LIMIT_EXCEEDED', name.span, `A formula has at most ${LANGUAGE_LIMITS.arguments} parameters.`);
  }
  cursor.expect('=', 'and an expression after the parameters', form);
  const value = parseExpression(cursor);
  contract.formulas.push({ name, parameters, value, comment, span: cursor.since(span) });
  return true;
}

export function parseSection(cursor: Cursor, contract: ContractSyntax): void {
  if (atFormula(cursor)) return void parseFormula(cursor, contract);
  const comment = commentAbove(cursor);
  const { value: word, span } = cursor.next();
  if (word === 'agreement') {
    if (contract.agreement) cursor.fail('SYNTAX', span, 'A contract has one agreement, and this is a second.');
    contract.agreement = { ...parseAgreement(cursor), comment, span: cursor.since(span) };
  } else if (word === 'init') {
    cursor.accept('@');
    contract.init = cursor.name('the first state after init');
  } else if (word.startsWith('asset')) {
    parseList(cursor, () => contract.assets.push(parseAsset(cursor)));
  } else if (word.startsWith('field')) {
    parseList(cursor, () => contract.fields.push(parseField(cursor)));
  } else {
    parseList(cursor, () => contract.parties.push(cursor.name('the name of a party')));
  }
}

/** The visual editor writes the keyword even where the list is empty. */
function parseList(cursor: Cursor, parseItem: () => unknown): void {
  const atNextSection = (): boolean =>
    atSection(cursor) && (cursor.atLineStart || cursor.at('(', 1) || atFormula(cursor));
  if (atNextSection()) return;
  parseItem();
  while (cursor.accept(',')) {
    if (cursor.at('agreement') && cursor.at('(', 1)) cursor.expected('another name after the comma');
    parseItem();
  }
  if (!cursor.atLineStart && cursor.peek().kind === 'name' && !atSection(cursor) && !atFunction(cursor)) {
    cursor.expected('a comma between two names', hintAfterName(cursor));
  }
}

function parseAsset(cursor: Cursor): AssetSyntax {
  const above = commentAbove(cursor);
  const name = cursor.name('the name of an asset');
  const symbol = cursor.accept(':') ? parseSymbol(cursor) : undefined;
  if (symbol) cursor.noteAddition('symbol', symbol.span);
  return { name, symbol, comment: commentBeside(cursor) ?? above };
}

/** A symbol may start with a digit, and then it looks like a duration. */
function parseSymbol(cursor: Cursor): Name {
  if (cursor.peek().kind !== 'duration') return cursor.name("the asset's symbol, such as EUR");
  const { value, span } = cursor.next();
  return { text: value, span };
}

function parseField(cursor: Cursor): FieldSyntax {
  const above = commentAbove(cursor);
  const name = cursor.name('the name of a field');
  const initial = cursor.accept('=') ? parseInitialiser(cursor) : undefined;
  return { name, initial, comment: commentBeside(cursor) ?? above };
}

function parseInitialiser(cursor: Cursor): LiteralSyntax {
  const { span } = cursor.peek();
  const sign = cursor.peek(1).kind === 'number' && cursor.accept('-') ? '-' : '';
  const literal = parseLiteral(cursor) ?? cursor.expected('a number, duration, quoted text, true or false after =');
  return { ...literal, text: sign + literal.text, span: cursor.since(span) };
}

function parseAgreement(cursor: Cursor): Omit<AgreementSyntax, 'comment' | 'span'> {
  cursor.expect('(', 'and the parties after agreement');
  const parties = cursor.names('the name of a party');
  cursor.expect(')', 'or a comma after a party', hintAfterName(cursor));
  const fields = cursor.accept('(') ? parseNamesUntil(cursor, ')', 'the name of a field') : [];
  cursor.expect('{', 'to open the agreement');
  const terms: AgreementSyntax['terms'] = [];
  while (!cursor.accept('}')) {
    // The visual editor writes an empty term as a bare colon.
    if (cursor.accept([':', ';', '_'])) continue;
    if (atEvent(cursor)) {
      const suggestion = 'Put it after the agreement, among the clauses. The agreement then schedules it.';
      cursor.fail('SYNTAX', cursor.peek().span, "An event cannot stand inside the agreement's braces.", suggestion);
    }
    const agreeing = cursor.names('the name of a party, or } to close the agreement');
    cursor.expect(':', 'between the parties and the fields that they agree on', hintAfterName(cursor));
    terms.push({ parties: agreeing, fields: cursor.at('}') ? [] : cursor.names('the name of a field') });
  }
  const arrow = cursor.at('==>') ? '==>' : '=>';
  return { parties, fields, terms, arrow, to: parseNextState(cursor) };
}

/** A list that may be empty, and its closing bracket. */
export function parseNamesUntil(cursor: Cursor, closing: string, what: string): Name[] {
  const names = cursor.at(closing) ? [] : cursor.names(what);
  cursor.expect(closing, 'or a comma', hintAfterName(cursor));
  return names;
}
