import type { CommandDefinition } from '../frame/definition.js';
import { asOption, SENDING_OPTIONS, STRICT_OPTION } from '../signing/options.js';

const CONTRACT_FILE = { '<file>': 'Stipula source, an artifact (.json) or bytecode (.sb)' };
const TIME_UNIT_OPTION = {
  '--time-unit <unit>': 'what a bare number counts as a duration: seconds, minutes, hours or days',
};

export const AUTHOR_COMMANDS: CommandDefinition[] = [
  {
    name: 'compile',
    summary: 'compile a contract, and outline it',
    arguments: CONTRACT_FILE,
    options: {
      '--asm': 'give the bytecode alone',
      '--out <file>': 'write the artifact, or with --asm the bytecode, to a file',
      ...TIME_UNIT_OPTION,
    },
    examples: ['compile rental.stipula', 'compile rental.stipula --out rental.json', 'compile rental.stipula --asm'],
    load: async () => (await import('./compile.js')).compile,
  },
  {
    name: 'check',
    summary: 'find clauses that can never run, and assets that can be locked or held up',
    details:
      'A locked or stalled asset comes with the shortest story that leads there. It is certain where that story ' +
      'was replayed on the ledger, and otherwise only possible. The status is 1 only for errors, or with --strict.',
    arguments: CONTRACT_FILE,
    options: {
      '--strict': 'give status 1 for any warning',
      '--portable': 'also warn of what other Stipula tools lack',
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
      'check rental.stipula --portable',
      'check rental.stipula --stories found.scenario',
      'check rental.stipula --graph',
      'check rental.stipula --graph --out rental.svg',
    ],
    load: async () => (await import('./check.js')).check,
  },
  {
    name: 'test',
    summary: "play a contract's scenarios, with no network",
    details: `The scenarios of NAME.stipula lie beside it in NAME.scenario, one step a line:

  scenario The rental runs out
    agree on price = 12.50, period = 2h
    Owner calls offer with description = "a red bike"
    Renter calls pay with money = 12
    expect refusal
    Renter calls pay with money = 12.50
    wait 2h
    expect state @Expired
    expect Owner has 1012.50 EUR`,
    arguments: { '[paths...]': 'contracts, scenario files or folders (default: this folder)' },
    options: { '--contract <file>': 'the contract, where it does not lie beside the scenarios', ...TIME_UNIT_OPTION },
    examples: ['test rental.stipula', 'test contracts', 'test late.scenario --contract rental.stipula'],
    load: async () => (await import('./test.js')).test,
  },
  {
    name: 'deploy',
    summary: 'put a contract on the chain, so that parties can agree on it',
    details: 'Its source becomes public. Deploying the same contract again does no harm, and gives the same id.',
    arguments: CONTRACT_FILE,
    options: { ...asOption('the deployer'), ...TIME_UNIT_OPTION, ...SENDING_OPTIONS, ...STRICT_OPTION },
    examples: ['deploy rental.stipula --as alice', 'deploy rental.json --as ada --strict'],
    load: async () => (await import('./deploy.js')).deploy,
  },
];
