// Runs each test file in a process of its own. uvu exits 0 when a hook throws or nothing ran, and hangs on a leaked
// timer, so a file passes only if it ends in time, ran something and passed all that it ran.
//
//   node test/run.js [part of a path, or the whole path of a long test]...
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const isLong = (file) => file.endsWith('.long.ts');
const timeLimitMs = (file) => (isLong(file) ? 1_200_000 : 240_000);
const root = fileURLToPath(new URL('..', import.meta.url));
const filters = process.argv.slice(2);
const files = readdirSync(join(root, 'test'), { recursive: true })
  .map((name) => `test/${String(name).replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && (filters.length === 0 || filters.some((part) => path.includes(part))))
  .sort()
  .concat(filters.filter(isLong));
const totals = { passed: 0, failed: 0, skipped: 0 };

function runFile(file) {
  return new Promise((resolve) => {
    const child = spawn(process.execPath, ['--import', 'tsx', file], {
      cwd: root,
      // Node reads extra certificates at every start, and only the long tests reach beyond loopback.
      env: { ...process.env, NO_COLOR: '1', ...(isLong(file) ? {} : { NODE_EXTRA_CA_CERTS: undefined }) },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const timer = setTimeout(() => {
      child.kill('SIGKILL');
      resolve({ status: null, output: `${output}\nStill running after ${timeLimitMs(file) / 1000} s.` });
    }, timeLimitMs(file));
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
  for (const line of ok ? skips : [output]) console.log(`     ${line}`);
}

async function drain(queue) {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const started = performance.now();
    const result = await runFile(file);
    report(file, result, (performance.now() - started) / 1000);
  }
}

// These assert how soon real nodes answer, or take the default ports, so they get the machine to themselves.
const runsAlone = (file) => isLong(file) || /^test\/processes\/(faults|topologies)\./.test(file);
// The slow ones start first, and one worker more than there are cores fills the time that they spend waiting.
const isSlow = (file) => /^test\/(processes|simulation|network)\//.test(file);
const shared = files.filter((file) => !runsAlone(file)).sort((a, b) => isSlow(b) - isSlow(a));
await Promise.all(Array.from({ length: Math.min(4, availableParallelism()) + 1 }, () => drain(shared)));
await drain(files.filter(runsAlone));

console.log(`${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`);
process.exit(totals.failed === 0 && totals.passed + totals.skipped > 0 ? 0 : 1);
