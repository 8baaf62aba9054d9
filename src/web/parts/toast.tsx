import type { VNode } from 'preact';
import { printable } from '../../protocol/words/text.js';
import { Cell, useCell } from '../state/cell.js';

const SHOWN_MS = 4_000;
const message = new Cell('');
let timer: ReturnType<typeof setTimeout> | undefined;

/** Says briefly, also to a screen reader, that something was done. */
export function announce(text: string): void {
  clearTimeout(timer);
  message.set(printable(text));
  timer = setTimeout(() => message.set(''), SHOWN_MS);
}

export function Toast(): VNode {
  const text = useCell(message);
  return (
    <div class="toast" role="status">
      {text && <p>{text}</p>}
    </div>
  );
}
