// Runs each test file in a process of its own. uvu exits 0 when a hook throws or nothing ran, and hangs on a leaked
// timer, so a file passes only if it ends in time, ran something and passed all that it ran.
//
//   node test/run.js [--long] [part of a path]...
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { compile, ROOT, withSourcePlaces } from './support/compile.js';

const long = process.argv.includes('--long');
const filters = process.argv.slice(2).filter((word) => word !== '--long');
// These two take minutes by design, and run only when they are named.
const isChosen = (path) =>
  filters.length === 0 ? !/\/(absence|overload)\./.test(path) : filters.some((part) => path.includes(part));
const files = readdirSync(join(ROOT, 'test'), { recursive: true })
  .map((name) => `test/${String(name).replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith(long ? '.long.ts' : '.test.ts') && isChosen(path))
  .sort();
const timeLimitMs = long ? 1_200_000 : 240_000;
const totals = { passed: 0, failed: 0, skipped: 0 };
const compiled = await compile(files);

function runFile(file) {
  return new Promise((resolve) => {
    const child = spawn(process.execPath, [compiled(file)], {
      cwd: ROOT,
      // Node reads extra certificates at every start, and only the long tests reach beyond loopback.
      env: { ...process.env, NO_COLOR: '1', ...(long ? {} : { NODE_EXTRA_CA_CERTS: undefined }) },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const timer = setTimeout(() => {
      child.kill('SIGKILL');
      resolve({ status: null, output: `${output}\nStill running after ${timeLimitMs / 1000} s.` });
    }, timeLimitMs);
    child.on('close', (status) => {
      clearTimeout(timer);
      resolve({ status, output });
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
  for (let file = queue.shift(); file; file = queue.shift()) {
    const started = performance.now();
    const result = await runFile(file);
    report(file, result, (performance.now() - started) / 1000);
  }
}

// These assert how soon real nodes answer, so they get the machine to themselves.
const runsAlone = (file) => long || file === 'test/processes/faults.test.ts';
// The slow ones start first, so that no core is left waiting for one at the end.
const isSlow = (file) => /^test\/(processes|simulation|network)\//.test(file);
const shared = files.filter((file) => !runsAlone(file)).sort((a, b) => isSlow(b) - isSlow(a));
// One more than the cores, since many tests spend their time waiting for timers and processes.
await Promise.all(Array.from({ length: Math.min(4, availableParallelism() + 1) }, () => drain(shared)));
await drain(files.filter(runsAlone));

console.log(`${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`);
process.exit(totals.failed === 0 && totals.passed + totals.skipped > 0 ? 0 : 1);
