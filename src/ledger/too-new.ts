import type { StipulaError } from '../protocol/errors.js';
import type { Rules } from '../protocol/rules.js';
import { versionOfBytecode } from '../svm/load/version.js';
import { protocolTooOld } from './error-codes.js';

/** Clients and a node's entrance refuse with this. It never makes a block invalid, since release 1 includes the request. */
export function tooNewFor(rules: Rules, bytecode: string): StipulaError | undefined {
  if (versionOfBytecode(bytecode) <= rules.bytecodeVersion) return undefined;
  return protocolTooOld('A contract with recurring, named or conditional events, or with built-in functions,');
}
