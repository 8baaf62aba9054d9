import type { Hash } from '../protocol/encoding/hash.js';

/** The seals that this client's requests in flight are spending, so that it does not offer one twice. */
export class SealReservations {
  /** Each with a promise that resolves when its request has ended, however it ended. */
  private readonly held = new Map<Hash, Promise<void>>();

  snapshot(): Map<Hash, Promise<void>> {
    return new Map(this.held);
  }

  /** Returns the function that gives them back. */
  hold(seals: readonly Hash[]): () => void {
    let release = (): void => undefined;
    const released = new Promise<void>((resolve) => (release = resolve));
    for (const id of seals) this.held.set(id, released);
    return () => {
      for (const id of seals) this.held.delete(id);
      release();
    };
  }
}
