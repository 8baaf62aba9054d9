import type { ComponentChild, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { printableLines } from '../../protocol/words/text.js';
import { hangOf, highlights } from '../write/highlight.js';

function colouredLines(source: string): ComponentChild[][] {
  const lines: ComponentChild[][] = [[]];
  let done = 0;
  const writeUpTo = (end: number, className?: string): void => {
    const pieces = printableLines(source.slice(done, end)).split('\n');
    pieces.forEach((piece, index) => {
      if (index > 0) lines.push([]);
      lines.at(-1)?.push(className ? <span class={className}>{piece}</span> : piece);
    });
    done = end;
  };
  for (const { start, end, className } of highlights(source)) {
    writeUpTo(start);
    writeUpTo(end, className);
  }
  writeUpTo(source.length);
  return lines;
}

/** For reading. Long lines wrap and invisible characters are spelt out, so that nothing in it can hide. */
export function Source({ text }: { text: string }): VNode {
  const lines = useMemo(() => {
    const source = text.trimEnd();
    const hangs = source.split('\n').map(hangOf);
    return colouredLines(source).map((line, index) => <span style={{ '--hang': `${hangs[index]}ch` }}>{line}</span>);
  }, [text]);
  return <pre class="source">{lines}</pre>;
}
