// This folder is the `stipula` command: frame/ parses and prints, and the rest is grouped by who uses it.
// Promises: a command returns a result or throws, and the frame turns that into text or JSON and an exit status.
// Relies on: definitions loading their code only when they run, so that every command starts quickly.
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
