// All that other programs may rely on, one thing a line.
import { readFileSync } from 'node:fs';
import { BENCH_COMMAND } from '../../devnet/bench/command.js';
import { DEVNET_COMMANDS } from '../../devnet/command/commands.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { apiLines } from './api-surface.js';
import { errorTables } from './error-tables.js';
import { packageLines } from './package-surface.js';

export const SURFACE_FILE = 'test/compatibility/surface.json';

export const recordedSurface = (): string[] => JSON.parse(readFileSync(SURFACE_FILE, 'utf8'));

function commandLines(parent, { name, arguments: positional = {}, options = {}, subcommands = [] }) {
  const command = `${parent} ${name}`;
  return [
    command,
    ...Object.keys(positional).map((word, index) => `${command} argument ${index + 1} ${word.replace(/[<>[\]]/g, '')}`),
    ...Object.keys(options).flatMap((flags) =>
      flags.match(/(?<![\w<[])--?[\w-]+/g).map((flag) => `${command} ${flag}`),
    ),
    ...subcommands.flatMap((subcommand) => commandLines(command, subcommand)),
  ];
}

export async function presentSurface(): Promise<string[]> {
  const commands = [...DEVNET_COMMANDS, BENCH_COMMAND, ...Object.values(COMMANDS).flat()];
  const lines: string[] = [
    ...commands.flatMap((command) => commandLines('stipula', command)),
    ...apiLines(),
    ...packageLines(),
    ...(await errorTables()).flatMap(({ codes }) => Object.keys(codes).map((code) => `code ${code}`)),
  ];
  return [...new Set(lines)].sort();
}
