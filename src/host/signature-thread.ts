// The program of a thread that verifies signatures. The build bundles it on its own.
import { constants, setPriority } from 'node:os';
import { workerData } from 'node:worker_threads';
import { sodiumVerify } from '../node/sodium.js';
import { SignatureSlots, SLOTS } from './signature-slots.js';

// So it takes only a core that is free. Elsewhere than on Linux, a priority is the whole process's.
if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_LOW);

const slots = new SignatureSlots(workerData as SharedArrayBuffer);
for (let seen = 0; ;) {
  Atomics.wait(slots.filled, 0, seen);
  for (; seen !== Atomics.load(slots.filled, 0); seen = (seen + 1) | 0)
    slots.settle(seen & (SLOTS - 1), sodiumVerify);
}
