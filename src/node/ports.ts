// All that a node is given, so that the same code runs on real and on simulated time, disks and networks.
import type { Network } from '../network/network.js';
import type { SigningKey, Verifier } from '../protocol/keys/signatures.js';
import type { Request } from '../protocol/requests/request.js';
import type { Store } from '../storage/store.js';

export interface Clock {
  /** Wall-clock time. It may be wrong, and may jump. */
  nowMs(): number;
  /** For measuring waits. It never goes back. */
  monotonicMs(): number;
  /** Grows by the time for which the machine sleeps, where the monotonic clock stands still meanwhile. */
  asleepMs(): number;
  /** Returns a function that cancels the timer. A delay of 0 runs once the input that is waiting has been taken in. */
  after(delayMs: number, run: () => void): () => void;
}

type LogMethod = (facts: Record<string, unknown>, message: string) => void;

export interface Log {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
}

export interface NodePorts {
  store: Store;
  network: Network;
  clock: Clock;
  log: Log;
  verify: Verifier;
  /** A hint that `verify` will soon be asked about this request's signatures. */
  verifyAhead?: (request: Request) => void;
  /** Every node has one and signs its heartbeats with it. It votes while the chain lists the key as a validator. */
  key: SigningKey;
}
