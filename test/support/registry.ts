// Tools that the long tests take from the npm registry.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './processes.js';

export const OLDEST_NODE = `${JSON.parse(readFileSync('package.json', 'utf8')).engines.node.replace('>=', '')}.0`;

/** Gives the package's folder. */
export function fetchPackage(name: string, version: string) {
  const folder = scratchFolder();
  const quietly = ['--no-audit', '--no-fund', '--ignore-scripts'];
  execFileSync('npm', ['install', '--prefix', folder, ...quietly, `${name}@${version}`]);
  return join(folder, 'node_modules', name);
}

/** For Linux only. Gives the program's path. */
export const fetchNode = (version: string) => join(fetchPackage(`node-linux-${process.arch}`, version), 'bin/node');
