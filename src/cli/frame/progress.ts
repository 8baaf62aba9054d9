import { renderLine, type Environment, type Stream } from '../../system/output.js';

/** A job that ends sooner than `firstMs` says nothing. */
const PACE = { terminal: { firstMs: 300, everyMs: 100 }, log: { firstMs: 1_000, everyMs: 2_000 } };
const CLEAR_LINE = '\r\u001b[K';

/** On a terminal, one line that is rewritten and at last erased. Elsewhere, a plain line now and then. */
export class ProgressLine {
  private readonly isTerminal: boolean;
  private readonly pace: (typeof PACE)['log'];
  private dueAt: number;
  private isShown = false;

  constructor(
    private readonly stream: Stream & { columns?: number },
    env: Environment,
  ) {
    this.isTerminal = stream.isTTY === true && env.TERM !== 'dumb';
    this.pace = this.isTerminal ? PACE.terminal : PACE.log;
    this.dueAt = performance.now() + this.pace.firstMs;
  }

  show(text: string): void {
    if (performance.now() < this.dueAt) return;
    this.dueAt = performance.now() + this.pace.everyMs;
    this.isShown = true;
    const line = renderLine(text);
    // A line that wraps could not be erased.
    this.stream.write(this.isTerminal ? CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1) : `${line}\n`);
  }

  end(): void {
    if (this.isTerminal && this.isShown) this.stream.write(CLEAR_LINE);
  }
}
