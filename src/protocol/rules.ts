// The one table of what differs between protocol versions. Code asks for a rule, and never compares a version's number.
import { invariant } from './errors.js';

export interface Rules {
  /** A block may hold no request and settle no deadline, so that a height which has seen votes can be closed. */
  allowsEmptyBlocks: boolean;
}

const RULES: readonly Rules[] = [{ allowsEmptyBlocks: false }, { allowsEmptyBlocks: true }];

/** For a version that this release knows: from 1 to `PROTOCOL_VERSION`. */
export function rulesOf(version: number): Rules {
  const rules = RULES[version - 1];
  invariant(rules, `this release knows protocol version ${version}`);
  return rules;
}
