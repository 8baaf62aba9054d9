import { CONTRACT_FILE, TIME_UNIT_OPTION } from './author/options.js';
import type { CommandDefinition } from './frame/definition.js';

export const CHECK_COMMAND: CommandDefinition = {
  name: 'check',
  summary: 'find clauses that can never run, and assets that can be locked or held up',
  details: `A locked or stalled asset comes with the shortest story that leads there. It is certain where that story
was replayed on the ledger, and otherwise only possible. The status is 1 only for errors, or with --strict.`,
  arguments: CONTRACT_FILE,
  options: {
    '--strict': 'give status 1 for any warning',
    '--stories <file>': 'write the stories to a new scenario file, for stipula test',
    '--graph': 'draw the states and clauses, with the findings marked',
    '--format <format>': {
      help: 'of the graph (default: svg for an .svg file, else mermaid)',
      choices: ['mermaid', 'svg'],
    },
    '--out <file>': 'write the graph to a file',
    ...TIME_UNIT_OPTION,
  },
  examples: [
    'check rental.stipula',
    'check rental.stipula --strict',
    'check rental.stipula --stories found.scenario',
    'check rental.stipula --graph',
    'check rental.stipula --graph --out rental.svg',
  ],
  load: async () => (await import('./check.js')).check,
};
