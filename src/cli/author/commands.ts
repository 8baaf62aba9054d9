import { CHECK_COMMAND } from '../check-command.js';
import type { CommandDefinition } from '../frame/definition.js';
import { asOption, SENDING_OPTIONS, STRICT_OPTION } from '../signing/options.js';
import { CONTRACT_FILE, TIME_UNIT_OPTION } from './options.js';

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
  CHECK_COMMAND,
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
