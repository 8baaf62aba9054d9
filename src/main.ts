#!/usr/bin/env node
import { BENCH_COMMAND } from '../devnet/bench/command.js';
import { DEVNET_COMMANDS } from '../devnet/command/commands.js';
import { COMMANDS } from './cli/commands.js';
import { runProgram } from './cli/frame/program.js';

const status = await runProgram(
  { 'Try things out:': [...DEVNET_COMMANDS, BENCH_COMMAND], ...COMMANDS },
  process.argv.slice(2),
  process,
);
// Idle connections would keep the process alive for seconds more.
process.exit(status);
