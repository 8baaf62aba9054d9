// Given to a node with --import. FAULT says what is wrong with it.
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const { FAULT } = process.env;

/** Leaves the leader with no requests to make its block from. */
export async function load(url, context, nextLoad) {
  const loaded = await nextLoad(url, context);
  if (loaded.format !== 'module') return loaded;
  return { ...loaded, source: String(loaded.source).replace(/\.build\(\s*selection,/, '.build([],') };
}

if (FAULT === 'a leader that ignores requests' && isMainThread) register(import.meta.url);

if (FAULT === 'a clock that SIGUSR2 sets a year ahead, and back') {
  const trueNow = Date.now;
  let isAhead = false;
  process.on('SIGUSR2', () => (isAhead = !isAhead));
  Date.now = () => trueNow() + (isAhead ? 365 * 86_400_000 : 0);
}

if (FAULT === 'a clock an hour ahead') {
  const trueNow = Date.now;
  Date.now = () => trueNow() + 3_600_000;
}
