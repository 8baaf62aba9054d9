import { HaltError, messageOf } from '../protocol/errors.js';
import { haltError } from './error-codes.js';
import { NODE_TIMES_MS } from './limits.js';
import type { Clock } from './ports.js';

export type Cancel = () => void;

/** All that a node does later goes through here, so that nothing runs after its end, and any failure halts it. */
export class Lifetime {
  readonly halted: Promise<HaltError>;
  running = true;
  private readonly timers = new Set<Cancel>();
  private resolveHalted: (error: HaltError) => void = () => undefined;

  constructor(private readonly clock: Clock) {
    this.halted = new Promise((resolve) => (this.resolveHalted = resolve));
  }

  run(task: () => void): void {
    try {
      if (this.running) task();
    } catch (error) {
      this.halt(error);
    }
  }

  after(delayMs: number, task: () => void): Cancel {
    if (!this.running) return () => undefined;
    const cancel = this.clock.after(delayMs, () => {
      this.timers.delete(cancel);
      this.run(task);
    });
    this.timers.add(cancel);
    return () => {
      if (this.timers.delete(cancel)) cancel();
    };
  }

  /** Waits in slices, of which a busy node gets through fewer, so that it does not take its own delay for another's. */
  afterListening(delayMs: number, task: () => void): Cancel {
    let cancel: Cancel;
    const wait = (leftMs: number): void => {
      const sliceMs = Math.min(leftMs, NODE_TIMES_MS.timeoutSlice);
      cancel = this.after(sliceMs, leftMs > sliceMs ? () => wait(leftMs - sliceMs) : task);
    };
    wait(delayMs);
    return () => cancel();
  }

  /** A rejection halts the node, unless `failed` takes it. */
  when<T>(promise: Promise<T>, done: (value: T) => void, failed?: (error: unknown) => void): void {
    promise.then(
      (value) => this.run(() => done(value)),
      (error: unknown) => (failed ? this.run(() => failed(error)) : this.halt(error)),
    );
  }

  /** For a task whose end nobody waits for. A rejection halts the node. */
  watch(promise: Promise<unknown>): void {
    promise.catch((error: unknown) => this.halt(error));
  }

  halt(error: unknown): void {
    if (!this.running) return;
    this.end();
    const message = `The node stopped on a fault in its own code: ${messageOf(error)}`;
    this.resolveHalted(error instanceof HaltError ? error : haltError('INTERNAL_ERROR', message, error));
  }

  end(): void {
    this.running = false;
    for (const cancel of this.timers) cancel();
    this.timers.clear();
  }
}

/** A task that is waited for at most once at a time. */
export class Alarm {
  private cancel: Cancel | undefined;

  constructor(
    private readonly life: Lifetime,
    private readonly task: () => void,
  ) {}

  /** Does nothing if it is set already. */
  set(delayMs: number): void {
    this.cancel ??= this.life.after(delayMs, () => {
      this.cancel = undefined;
      this.task();
    });
  }

  clear(): void {
    this.cancel?.();
    this.cancel = undefined;
  }
}
