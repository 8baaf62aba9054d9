// What stands around a contract: `import "path"` before it, and after it the formulas that this brought.
import type { Cursor } from './cursor.js';
import { LANGUAGE_LIMITS } from '../limits.js';
import { atFormula, parseFormula } from './parse-declarations.js';
import type { ContractSyntax, Name } from './syntax.js';

export function atImport(cursor: Cursor): boolean {
  return cursor.at('import') && cursor.peek(1).kind === 'text';
}

export function atImported(cursor: Cursor, ahead: number): boolean {
  return cursor.at('imported', ahead) && cursor.peek(ahead + 1).kind === 'text';
}

export function parseImports(cursor: Cursor, contract: ContractSyntax): void {
  while (cursor.at('import')) {
    const { span } = cursor.next();
    const path = cursor.attempt(() => parsePath(cursor));
    if (!path) cursor.skipUntil(() => cursor.atLineStart);
    else if (contract.imports.length < LANGUAGE_LIMITS.imports) contract.imports.push(path);
    else cursor.report('LIMIT_EXCEEDED', path.span, `A contract imports at most ${LANGUAGE_LIMITS.imports} files.`);
    cursor.noteAddition('import', span);
    cursor.accept(';');
  }
}

/** As many as follow, in a file of formulas or an `imported` block. */
export function parseFormulas(cursor: Cursor, contract: ContractSyntax): void {
  while (!cursor.atEnd && atFormula(cursor)) {
    if (!cursor.attempt(() => parseFormula(cursor, contract))) {
      cursor.skipUntil(() => atFormula(cursor) || cursor.at(['}', 'stipula']));
    }
    cursor.accept(';');
  }
}

export function parseImported(cursor: Cursor, contract: ContractSyntax): void {
  const { additions } = cursor;
  const own = additions.length;
  while (!cursor.atEnd) {
    if (!cursor.accept('imported')) cursor.expected('imported or the end of the file');
    const path = parsePath(cursor);
    if (!contract.imports.some(({ text }) => text === path.text)) {
      cursor.fail('SYNTAX', path.span, 'The contract has no import of this path.');
    }
    contract.imported.push(path);
    cursor.expect('{', 'to open the formulas of this file');
    parseFormulas(cursor, contract);
    cursor.expect('}', 'or another formula');
  }
  // The import stands for all that these use.
  additions.length = own;
}

function parsePath(cursor: Cursor): Name {
  if (cursor.peek().kind !== 'text') cursor.expected('a path in quotes', 'Write it as import "formulas.stipula".');
  const { value, span } = cursor.next();
  return { text: value, span };
}
