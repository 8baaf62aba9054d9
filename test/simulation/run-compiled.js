// `npm run simulate`: compiles run.ts, with the bug that PLANT names if there is one, and runs it.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { compile, withSourcePlaces } from '../support/compile.js';
import { plant } from './plant.js';

const PROGRAM = 'test/simulation/run.ts';
const compiled = await compile([PROGRAM], process.env.PLANT ? plant(process.env.PLANT) : undefined);
const child = spawn(process.execPath, [compiled(PROGRAM), ...process.argv.slice(2)]);
for (const name of ['stdout', 'stderr']) {
  createInterface(child[name]).on('line', (line) => process[name].write(`${withSourcePlaces(line)}\n`));
}
child.on('close', (status) => (process.exitCode = status ?? 1));
process.on('exit', () => child.kill());
