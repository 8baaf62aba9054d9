// Which instructions a bytecode may use. It says so itself, so that this is known without loading it.
import { type Line, refuse } from './bytecode-lines.js';

const VERSION_2 = /^\uFEFF?version 2[\r\n]/;

/** Version 1 has no such line, and a loader that knows only version 1 refuses one. */
export function versionOfBytecode(bytecode: string): number {
  return VERSION_2.test(bytecode) ? 2 : 1;
}

export function requireVersion2(line: Line, version: number, what: string): void {
  if (version < 2) refuse(line, `${what} needs "version 2" as the very first line of the bytecode.`);
}
