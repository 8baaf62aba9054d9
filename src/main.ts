#!/usr/bin/env node
import { DEVNET_COMMANDS } from '../devnet/commands.js';
import { AUTHOR_COMMANDS } from './cli/author/commands.js';
import { runProgram } from './cli/frame/program.js';
import { OPERATOR_COMMANDS } from './cli/operator/commands.js';
import { PARTY_COMMANDS } from './cli/party/commands.js';
import { WALLET_COMMANDS } from './cli/wallet/commands.js';

const status = await runProgram(
  {
    'Write a contract:': AUTHOR_COMMANDS,
    'Be a party to one:': PARTY_COMMANDS,
    'Keep keys and assets:': WALLET_COMMANDS,
    'Run a network:': OPERATOR_COMMANDS,
    'Try things out:': DEVNET_COMMANDS,
  },
  process.argv.slice(2),
  process,
);
// Idle connections would keep the process alive for seconds more.
process.exit(status);
