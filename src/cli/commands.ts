import { AUTHOR_COMMANDS } from './author/commands.js';
import type { CommandGroups } from './frame/program.js';
import { OPERATOR_COMMANDS } from './operator/commands.js';
import { PARTY_COMMANDS } from './party/commands.js';
import { DEVELOPMENT_COMMANDS, WALLET_COMMANDS } from './wallet/commands.js';

export const COMMANDS: CommandGroups = {
  'Write a contract:': AUTHOR_COMMANDS,
  'Be a party to one:': PARTY_COMMANDS,
  'Keep keys and assets:': WALLET_COMMANDS,
  'Run a network:': OPERATOR_COMMANDS,
  'On a development chain:': DEVELOPMENT_COMMANDS,
};
