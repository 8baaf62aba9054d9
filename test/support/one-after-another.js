// Runs compiled test files in this process, one after another, so that they load and warm up their code only once.
// A file has ended when its own process would have: when nothing is left to wait for. So a leaked timer still shows.
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';

for (const file of process.argv.slice(2)) {
  await import(pathToFileURL(file).href);
  await once(process, 'beforeExit');
  // What a failed test leaves behind must not reach the next file.
  if (process.exitCode) break;
  // uvu would run again what is in its queue.
  globalThis.UVU_QUEUE = [[null]];
  await new Promise((resolve) => process.stdout.write('\nEND OF FILE\n', resolve));
}
