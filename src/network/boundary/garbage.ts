// V8 collects by what JavaScript allocates, and lets some 64 MB of dead buffers gather first. A flood of large frames
// makes little else, so the young generation is swept by the bytes read as well. That takes a millisecond or two.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { PEER_LIMITS } from '../limits.js';

let unsweptBytes = 0;
let collect: ((options: { type: 'minor' }) => void) | undefined;

export function countGarbage(bytes: number): void {
  if ((unsweptBytes += bytes) < PEER_LIMITS.unsweptBytes) return;
  unsweptBytes = 0;
  if (!collect) {
    // The flag adds `gc` to new contexts only, and this is the one way to reach it in a process that is running.
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as typeof collect;
  }
  collect?.({ type: 'minor' });
}
