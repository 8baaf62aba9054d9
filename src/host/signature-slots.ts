// The memory that a node shares with the threads that verify signatures for it: a ring of slots, each with a state.
// Only whoever has moved a slot from WAITING to CLAIMED may touch it, until that one has stored the verdict.

export const SLOTS = 1_024;
export const SLOT = { free: 0, waiting: 1, claimed: 2, valid: 3, invalid: 4 } as const;

const STATE_BYTES = (SLOTS + 1) * Int32Array.BYTES_PER_ELEMENT;
/** A public key, a hash and a signature, in hex. */
const ENDS = [64, 128, 256] as const;

export class SignatureSlots {
  readonly states: Int32Array;
  /** Its one number counts the slots that were ever filled. */
  readonly filled: Int32Array;
  private readonly texts: Buffer;

  constructor(readonly memory = new SharedArrayBuffer(STATE_BYTES + SLOTS * ENDS[2])) {
    this.states = new Int32Array(memory, 0, SLOTS);
    this.filled = new Int32Array(memory, this.states.byteLength, 1);
    this.texts = Buffer.from(memory, STATE_BYTES);
  }

  /** False if it was not in the state `from`. */
  move(slot: number, from: number, to: number): boolean {
    return Atomics.compareExchange(this.states, slot, from, to) === from;
  }

  /** For texts that are hex of the right lengths. */
  write(slot: number, publicKey: string, hash: string, signature: string): void {
    this.texts.write(publicKey + hash + signature, slot * ENDS[2], ENDS[2], 'latin1');
  }

  /** False if the slot was not waiting. */
  settle(slot: number, verify: (publicKey: string, hash: string, signature: string) => boolean): boolean {
    if (!this.move(slot, SLOT.waiting, SLOT.claimed)) return false;
    const text = this.texts.toString('latin1', slot * ENDS[2], (slot + 1) * ENDS[2]);
    const isValid = verify(text.slice(0, ENDS[0]), text.slice(ENDS[0], ENDS[1]), text.slice(ENDS[1]));
    Atomics.store(this.states, slot, isValid ? SLOT.valid : SLOT.invalid);
    return true;
  }
}
