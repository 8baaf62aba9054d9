interface Event {
  atMs: number;
  run: (() => void) | undefined;
}

/** Resolves once every promise that can settle has: a tick that a promise asks for runs after them all. */
const settled = () => Promise.resolve().then(() => new Promise((resolve) => process.nextTick(resolve)));

/** Simulated time. One event runs at a time, with all that it sets off, in an order that nothing outside can change. */
export class Scheduler {
  nowMs = 0;
  /** Latest first. */
  private readonly events: Event[] = [];

  after(delayMs: number, run: () => void): () => void {
    const event: Event = { atMs: this.nowMs + delayMs, run };
    let [low, high] = [0, this.events.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.events[middle].atMs > event.atMs) low = middle + 1;
      else high = middle;
    }
    this.events.splice(low, 0, event);
    return () => (event.run = undefined);
  }

  /** Returns whether `done` came true within the time. */
  async run(forMs: number, done = () => false): Promise<boolean> {
    const endMs = this.nowMs + forMs;
    await settled();
    while (!done()) {
      const event = this.events.at(-1);
      if (!event || event.atMs > endMs) {
        this.nowMs = endMs;
        return false;
      }
      this.events.pop();
      if (!event.run) continue;
      this.nowMs = event.atMs;
      event.run();
      await settled();
    }
    return true;
  }
}
