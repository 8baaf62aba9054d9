import type { CommandDefinition } from '../../src/cli/frame/definition.js';
import { wholeNumber } from '../../src/cli/frame/option-values.js';
import { PARTS } from './part-names.js';

export const BENCH_COMMAND: CommandDefinition = {
  name: 'bench',
  summary: 'measure a network on this machine',
  details:
    `The parts are ${PARTS.join(', ')}. The first four run by default, in about seven minutes. ` +
    'Each starts a devnet of its own in a temporary folder. Where anvil and etcd are on the PATH, they are measured too.',
  arguments: { '[parts...]': 'which parts to run, or "all"' },
  options: {
    '--size <percent>': { help: 'scale the load, for a quick look', parse: wholeNumber(1, 1_000), default: 100 },
    '--against <folder>': { help: 'also measure the throughput of the release that is built in this folder' },
  },
  examples: ['bench', 'bench all --json', 'bench throughput --size 25'],
  load: async () => (await import('./run.js')).bench,
};
