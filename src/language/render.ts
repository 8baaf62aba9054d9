import { plainLines, printable } from '../protocol/words/text.js';
import type { Diagnostic } from './diagnostic.js';

const SHOWN_BEFORE = 80;
const SHOWN_AFTER = 120;
const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu;

/** Diagnostics for a person, safe to print: each with its place, its source line, a caret and the suggestion. */
export function renderDiagnostics(diagnostics: readonly Diagnostic[], source: string, file: string): string {
  const lines = plainLines(source).split('\n');
  return diagnostics.map((diagnostic) => render(diagnostic, lines[diagnostic.line - 1] ?? '', file)).join('\n\n');
}

function render(diagnostic: Diagnostic, text: string, file: string): string {
  const { severity, code, line, column, message, suggestion } = diagnostic;
  const start = column - 1;
  const end = diagnostic.end_line === line ? diagnostic.end_column - 1 : text.length;
  const [from, to] = [Math.max(0, start - SHOWN_BEFORE), start + SHOWN_AFTER];
  const before = (from > 0 ? '...' : '') + shown(text.slice(from, start));
  const after = shown(text.slice(start, to)) + (text.length > to ? '...' : '');
  const carets = '^'.repeat(Math.max(1, width(shown(text.slice(start, Math.min(end, to))))));
  const margin = ' '.repeat(String(line).length);
  return [
    printable(`${file}:${line}:${column}: ${severity} ${code}: ${message}`),
    `  ${line} | ${before}${after}`.trimEnd(),
    `  ${margin} | ${' '.repeat(width(before))}${carets}`,
    ...(suggestion === undefined ? [] : [`  ${margin} = ${printable(suggestion)}`]),
  ].join('\n');
}

function shown(text: string): string {
  return printable(text.replaceAll('\t', '    '));
}

/** Terminal cells: none for an accent, two for a wide character. */
function width(text: string): number {
  return text.replace(/\p{M}/gu, '').replace(WIDE, '..').replace(/./gsu, '.').length;
}
