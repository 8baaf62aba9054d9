import type { CommandDefinition } from '../../src/cli/frame/definition.js';
import { wholeNumber } from '../../src/cli/frame/option-values.js';
import { MOST_NODES } from '../limits.js';

export const DEVNET_COMMANDS: CommandDefinition[] = [
  {
    name: 'devnet',
    summary: 'run a network on this machine, until Ctrl-C',
    details:
      'Each validator is a process of its own, on loopback. The chain is kept from run to run. ' +
      'alice, bob, carol and dave start with 1000.00 each of EUR and USD; everybody knows their keys.',
    options: {
      '--nodes <count>': {
        help: 'how many validators a new chain has (default: 4)',
        parse: wholeNumber(1, MOST_NODES),
      },
      '--dir <dir>': { help: 'where the chain is kept', default: '.devnet' },
      '--port <port>': {
        help: 'node i serves HTTP on port + i and peers on port + 100 + i; 0 takes free ports',
        parse: wholeNumber(0, 65_535),
        default: 7400,
      },
      '--demo': 'on a new chain, play a rental through the nodes first',
      '--upgrade': 'move the chain that was kept to the newest protocol version',
      '--reset': 'delete the chain in the folder, and begin a new one',
    },
    examples: ['devnet --demo', 'devnet --nodes 7 --dir /tmp/seven --port 8400', 'devnet --reset'],
    load: async () => (await import('./run.js')).runDevnet,
  },
];
