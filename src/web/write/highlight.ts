// Colours come from the compiler's own lexer, so that they cannot disagree with it.
import { tokenize, type Token } from '../../language/read/lexer.js';

export interface Highlight {
  start: number;
  end: number;
  className: string;
}

const KEYWORDS = new Set('stipula asset assets field fields init agreement if else now true false'.split(' '));
// These are names too, so they are coloured only where a name could not stand.
const BETWEEN_VALUES = new Set(['every', 'times', 'until']);
const LEADING_WORDS = new Set(['cancel', 'formula', 'import', 'imported']);
const ARROWS = new Set(['=>', '==>', '->', '-o', '>>']);

function isStateMark(token: Token | undefined): boolean {
  return token?.kind === 'symbol' && token.value === '@';
}

function isValueEdge(token: Token | undefined, bracket: string): boolean {
  return token !== undefined && (token.kind === 'symbol' ? token.value === bracket : token.kind !== 'end');
}

function isKeyword({ value, span }: Token, previous: Token | undefined, next: Token | undefined): boolean {
  if (BETWEEN_VALUES.has(value)) return isValueEdge(previous, ')') && isValueEdge(next, '(');
  if (!LEADING_WORDS.has(value)) return KEYWORDS.has(value);
  const isTarget = previous?.kind === 'symbol' && ['->', '-o', ','].includes(previous.value);
  return !isTarget && next?.span.line === span.line && next.kind === (value.startsWith('import') ? 'text' : 'name');
}

function styleOf(token: Token, previous: Token | undefined, next: Token | undefined): string | undefined {
  switch (token.kind) {
    case 'comment':
    case 'unclosed-comment':
      return 'comment';
    case 'text':
    case 'unclosed-text':
      return 'text';
    case 'number':
    case 'duration':
      return 'number';
    case 'name':
      if (isStateMark(previous)) return 'state';
      return isKeyword(token, previous, next) ? 'keyword' : undefined;
    case 'symbol':
      if (isStateMark(token)) return 'state';
      return ARROWS.has(token.value) ? 'arrow' : undefined;
    default:
      return undefined;
  }
}

const DEEPEST_HANG = 12;

/** In characters: where the rest of a line that wraps begins, so that it does not read as a line of its own. */
export function hangOf(line: string): number {
  return Math.min(line.length - line.trimStart().length + 3, DEEPEST_HANG);
}

/** In the order of the source, without overlaps. */
export function highlights(source: string): Highlight[] {
  return tokenize(source).flatMap((token, index, tokens) => {
    const style = styleOf(token, tokens[index - 1], tokens[index + 1]);
    return style ? { start: token.start, end: token.end, className: `syntax-${style}` } : [];
  });
}
