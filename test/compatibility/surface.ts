// All that other programs may rely on, one thing a line.
import { readFileSync } from 'node:fs';
import { BENCH_COMMAND } from '../../devnet/bench/command.js';
import { DEVNET_COMMANDS } from '../../devnet/commands.js';
import * as devnet from '../../devnet/index.js';
import { ROUTES } from '../../src/api/dispatch.js';
import { COMMANDS } from '../../src/cli/commands.js';
import * as sdk from '../../src/client/index.js';
import { errorTables } from './error-tables.js';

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

function routeLines({ method = 'GET', path, parameters, answer }) {
  const route = `${method} ${path}`;
  return [
    route,
    ...Object.keys(parameters).map((name) => `${route} takes ${name}`),
    ...Object.keys(answer.shape ?? {}).map((name) => `${route} gives ${name}`),
  ];
}

function exportLines(entry, module, sourceFile) {
  const source = readFileSync(sourceFile, 'utf8');
  const typeLists = [...source.matchAll(/^export type \{([^}]*)\}/gm)].flatMap(([, list]) => list.match(/\w+/g));
  const inlineTypes = [...source.matchAll(/(?<=^export [^;]*)\b(?:type|interface) (\w+)/gm)].map(([, name]) => name);
  return [...Object.keys(module), ...typeLists, ...inlineTypes].map(
    (name) => `stipula-network/${entry} exports ${name}`,
  );
}

export async function presentSurface(): Promise<string[]> {
  const commands = [...DEVNET_COMMANDS, BENCH_COMMAND, ...Object.values(COMMANDS).flat()];
  const lines: string[] = [
    ...commands.flatMap((command) => commandLines('stipula', command)),
    ...ROUTES.flatMap(routeLines),
    ...exportLines('client', sdk, 'src/client/index.ts'),
    ...exportLines('devnet', devnet, 'devnet/index.ts'),
    ...Object.keys(sdk.createClient({ nodes: 'http://127.0.0.1:7400' })).map((name) => `client.${name}`),
    ...(await errorTables()).flatMap(({ codes }) => Object.keys(codes).map((code) => `code ${code}`)),
  ];
  return [...new Set(lines)].sort();
}
