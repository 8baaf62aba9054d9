// Which comments speak of which part of a contract.
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';

/** The comments right above the next token, with no empty line between. */
export function commentAbove(cursor: Cursor): string | undefined {
  const { comments, previous, following } = cursor.commentsBefore(cursor.index);
  const attached: Token[] = [];
  let line = following.span.line;
  for (const comment of comments.toReversed()) {
    if (comment.span.endLine < line - 1 || comment.span.line === previous?.span.endLine) break;
    attached.push(comment);
    line = comment.span.line;
  }
  return prose(attached.toReversed());
}

/** The comment that ends the line of the token just read, with or without a comma between. */
export function commentBeside(cursor: Cursor): string | undefined {
  const { comments } = cursor.commentsBefore(cursor.index + (cursor.at(',') ? 1 : 0));
  return prose(comments.filter(({ span }) => span.line === cursor.peek(-1).span.endLine));
}

/** Everything at the top of the file, and between its imports and `stipula`, where the cursor stands. */
export function openingComment(cursor: Cursor): string | undefined {
  return prose([...new Set([0, cursor.index])].flatMap((index) => cursor.commentsBefore(index).comments));
}

function prose(comments: readonly Token[]): string | undefined {
  const lines = comments.flatMap(({ value }) => {
    if (value.startsWith('//')) return [value.replace(/^\/+/, '')];
    const inside = value.slice(2, -2).replace(/^\*+/, '').split('\n');
    const starred = inside.slice(1).every((line) => /^(\*|$)/.test(line.trim()));
    return starred ? inside.map((line) => line.trim().replace(/^\*/, '')) : inside;
  });
  const text = lines.map((line) => line.trim()).join('\n');
  return text.trim() || undefined;
}
