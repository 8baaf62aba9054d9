// Compiles the test files and runs them, several to a process. uvu exits 0 when a hook throws or nothing ran, and hangs
// on a leaked timer, so a file passes only if it ends in time, ran something and passed all that it ran.
//
//   node test/run.js [--long] [part of a path]...
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { compile, ROOT, withSourcePlaces } from './support/compile.js';

/**
 * A file belongs to the first pattern that it matches, and a group shares a process. Its files use the same code,
 * and always run in the same order. The groups that take longest start first, so that no core is left waiting for one at the end.
 * The files that match none make the last group.
 */
const GROUPS = [
  /^test\/(api|cli)\//,
  /^test\/(simulation|node|consensus)\//,
  /^test\/(client|compatibility)\//,
  /^test\/(processes|host)\//,
  /^test\/network\/(?!boundary\/garbage)/,
  // It measures its process's memory, so it must find no garbage there.
  /^test\/network\/boundary\/garbage/,
];

const long = process.argv.includes('--long');
const filters = process.argv.slice(2).filter((word) => word !== '--long');
// These run only when they are named: two take minutes by design, and `costs` and `wide-area` need cores that nothing else uses.
const isChosen = (path) =>
  filters.length === 0
    ? !/\/(absence|overload|costs|wide-area)\.long\./.test(path)
    : filters.some((part) => path.includes(part));
const files = readdirSync(join(ROOT, 'test'), { recursive: true })
  .map((name) => `test/${String(name).replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith(long ? '.long.ts' : '.test.ts') && isChosen(path))
  .sort();
const timeLimitMs = long ? 1_200_000 : 240_000;
const totals = { passed: 0, failed: 0, skipped: 0 };
const compiled = await compile(files);
const children = new Set();
process.on('exit', () => children.forEach((child) => child.kill()));

/** Takes files from the front of `group` and reports each, until none is left or one ends the process. */
function runInOneProcess(group) {
  const program = group.length > 1 ? ['test/support/one-after-another.js'] : [];
  // A larger young generation spares many collections. A file that runs alone may measure its memory.
  const flags = group.length > 1 ? ['--min-semi-space-size=32', '--max-semi-space-size=32'] : [];
  const child = spawn(process.execPath, [...flags, ...program, ...group.map(compiled)], {
    cwd: ROOT,
    // Node reads extra certificates at every start, and only the long tests reach beyond loopback.
    env: { ...process.env, NO_COLOR: '1', ...(long ? {} : { NODE_EXTRA_CA_CERTS: undefined }) },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  children.add(child);
  let [output, startedMs] = ['', performance.now()];
  const timer = setTimeout(() => {
    output += `Still running after ${timeLimitMs / 1000} s.`;
    child.kill('SIGKILL');
    // A process that it started may hold these open.
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  }, timeLimitMs);
  function endFile(status) {
    report(group.shift(), { status, output }, (performance.now() - startedMs) / 1000);
    [output, startedMs] = ['', performance.now()];
    timer.refresh();
  }
  child.stderr.on('data', (chunk) => (output += chunk));
  createInterface(child.stdout).on('line', (line) => {
    // The last file answers for how the process ends.
    if (line !== 'END OF FILE') output += `${line}\n`;
    else if (group.length > 1) endFile(0);
  });
  return new Promise((resolve) => {
    child.on('close', (status) => {
      endFile(status);
      clearTimeout(timer);
      children.delete(child);
      resolve();
    });
  });
}

function report(file, { status, output }, seconds) {
  const count = (label) => Number(output.match(new RegExp(`^ +${label}: +(\\d+)`, 'm'))?.[1] ?? 0);
  const [total, passed] = [count('Total'), count('Passed')];
  const skips = output.match(/^SKIPPED .*$/gm) ?? [];
  const ok = status === 0 && passed === total && total + skips.length > 0;
  totals.passed += passed;
  totals.skipped += skips.length;
  if (!ok) totals.failed += Math.max(1, total - passed);
  console.log(`${ok ? 'ok  ' : 'FAIL'} ${file} (${passed} of ${total}, ${seconds.toFixed(1)} s)`);
  for (const line of ok ? skips : [withSourcePlaces(output)]) console.log(`     ${line}`);
}

async function drain(queue) {
  for (let group = queue.shift(); group; group = queue.shift()) {
    while (group.length > 0) await runInOneProcess(group);
  }
}

if (long) {
  // Some assert how soon real nodes answer, so each gets the machine to itself.
  await drain(files.map((file) => [file]));
} else {
  const groupOf = (file) => GROUPS.find((pattern) => pattern.test(file));
  const groups = [...GROUPS, undefined].map((pattern) => files.filter((file) => groupOf(file) === pattern));
  // More than the cores, since many tests spend their time waiting for timers and processes.
  await Promise.all(Array.from({ length: availableParallelism() + 2 }, () => drain(groups)));
}

console.log(`${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`);
process.exit(totals.failed === 0 && totals.passed + totals.skipped > 0 ? 0 : 1);
