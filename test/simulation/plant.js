// Plants one bug in the product's source text as it is loaded. Give it before tsx, so that it sees the TypeScript:
//
//   PLANT='an ignored lock' node --import ./test/simulation/plant.js --import tsx test/simulation/run.ts
import { readFile } from 'node:fs/promises';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const BUGS = {
  'a lowered quorum': [
    'src/protocol/blocks/block.ts',
    'Math.floor((2 * validatorCount) / 3) + 1',
    'Math.ceil(validatorCount / 2)',
  ],
  'an ignored lock': ['src/consensus/rules.ts', 'const free = !locked ||', 'const free = true ||'],
  'a skipped sync before voting': ['src/node/sequencing/outbox.ts', 'store.synced()', 'Promise.resolve()'],
};

export async function load(url, context, nextLoad) {
  const [file, sound, broken] = BUGS[process.env.PLANT];
  if (!new URL(url).pathname.endsWith(file)) return nextLoad(url, context);
  const source = await readFile(new URL(url), 'utf8');
  if (!source.includes(sound)) throw new Error(`${file} no longer holds "${sound}".`);
  return { format: 'module', source: source.replaceAll(sound, broken), shortCircuit: true };
}

if (isMainThread) register(import.meta.url);
