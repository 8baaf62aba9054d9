// Verifies signatures ahead of need on other cores. The node never waits for a thread: what none has done by the time
// that the verdict is needed, it does itself. So a thread that is slow, or did not start, changes nothing but the speed.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { sodiumVerify } from '../node/sodium.js';
import type { Verifier } from '../protocol/keys/signatures.js';
import type { Request } from '../protocol/requests/request.js';
import { packageFile } from '../system/package-file.js';
import { SignatureSlots, SLOT, SLOTS } from './signature-slots.js';

/** More would wait for the main thread, which reads a request in half the time that its signature takes. */
const MOST_THREADS = 3;
/** A quiet node spares itself the threads' memory. */
const SIGNATURES_BEFORE_START = 256;
/** Nothing has checked a request's signers yet, so one with hundreds must not cost that many. */
const SIGNATURES_PER_REQUEST = 2;

interface Task {
  slot: number;
  publicKey: string;
  hash: string;
  signature: string;
}

export class SignatureThreads {
  private readonly slots = new SignatureSlots();
  private readonly inSlot: (Task | undefined)[] = [];
  private readonly bySignature = new Map<string, Task>();
  private workers: Worker[] | undefined;
  private filled = 0;

  constructor(
    private readonly onFailure: (error: Error) => void,
    private readonly count = Math.min(MOST_THREADS, availableParallelism() - 1),
    private readonly verifyHere: Verifier = sodiumVerify,
  ) {}

  /** For a request that `readRequest` has read. */
  readonly verifyAhead = ({ id: hash, signatures }: Request): void => {
    if (this.count === 0) return;
    const { slots } = this;
    for (const { public_key: publicKey, signature } of signatures.slice(0, SIGNATURES_PER_REQUEST)) {
      const slot = this.filled & (SLOTS - 1);
      this.filled = (this.filled + 1) | 0;
      const state = Atomics.load(slots.states, slot);
      if (state === SLOT.claimed || !slots.move(slot, state, SLOT.free)) continue;
      this.bySignature.delete(this.inSlot[slot]?.signature ?? '');
      this.bySignature.set(signature, (this.inSlot[slot] = { slot, publicKey, hash, signature }));
      slots.write(slot, publicKey, hash, signature);
      Atomics.store(slots.states, slot, SLOT.waiting);
    }
    Atomics.store(slots.filled, 0, this.filled);
    Atomics.notify(slots.filled, 0);
    if (this.filled >= SIGNATURES_BEFORE_START) this.workers ??= Array.from({ length: this.count }, () => this.start());
  };

  readonly verify: Verifier = (publicKey, hash, signature) => {
    const { slots, verifyHere } = this;
    const task = this.bySignature.get(signature);
    if (task?.publicKey !== publicKey || task.hash !== hash) return verifyHere(publicKey, hash, signature);
    // While a thread is at this one, the next few are worth more than doing it twice.
    for (let ahead = 0; ahead <= 2 * this.count; ahead++) {
      const state = Atomics.load(slots.states, task.slot);
      if (state === SLOT.valid || state === SLOT.invalid) return state === SLOT.valid;
      slots.settle((task.slot + ahead) & (SLOTS - 1), verifyHere);
    }
    return verifyHere(publicKey, hash, signature);
  };

  async stop(): Promise<void> {
    const { workers = [] } = this;
    this.workers = [];
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  private start(): Worker {
    const worker = new Worker(packageFile('dist/command/signature-thread.js'), {
      workerData: this.slots.memory,
      execArgv: [],
    });
    worker.on('error', this.onFailure).unref();
    return worker;
  }
}
