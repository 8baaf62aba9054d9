import { BlockExecution } from '../../src/ledger/block-execution.js';

/**
 * Executes the requests as one block and updates the tree. With requests, the block fires no deadline first, as if other
 * instances had used up its room for them, so that the requests have to.
 */
export function measureBlock({ store, genesis, timeMs }, requests) {
  const [cpuBefore, clockBefore] = [process.cpuUsage(), performance.now()];
  const execution = new BlockExecution(store.state, genesis, { height: store.head.height + 1, time: timeMs });
  if (requests.length === 0) execution.fireDeadlines();
  for (const request of requests) {
    const refusal = execution.refusal(request);
    if (refusal) throw refusal;
    execution.include(request);
  }
  const { writes, entries, work } = execution.finish();
  store.prepare(writes);
  const { user, system } = process.cpuUsage(cpuBefore);
  // CPU time counts the collector's and the compiler's threads too, and the clock counts other processes.
  const ms = Math.min((user + system) / 1000, performance.now() - clockBefore);
  const texts = [...writes].flat().concat(entries.map(({ text }) => text));
  const bytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text ?? ''), 0);
  return { ms, bytes, steps: work[0], entries: entries.map(({ entry }) => entry) };
}
