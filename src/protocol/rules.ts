// The one table of what differs between protocol versions. Code asks for a rule, and never compares a version's number.
import { invariant } from './errors.js';

export interface Rules {
  /** A block may hold no request and settle no deadline, so that a height which has seen votes can be closed. */
  allowsEmptyBlocks: boolean;
  /** Deadlines that do not fit a block wait for the next, and calls wait behind them. Otherwise they fail. */
  defersDeadlines: boolean;
  /** Each party has places for deadlines that the others cannot fill. */
  reservesDeadlineSlots: boolean;
  /** A contract over `CONTRACT_CAPS` cannot be deployed or agreed. */
  capsContracts: boolean;
  /** Within those caps, a text that is too long to store or send is cut. Otherwise the run fails. */
  cutsTexts: boolean;
  /** An agreement may have a calendar. Release 1 cannot read such a request, so no block without this holds one. */
  hasCalendars: boolean;
  /** The newest bytecode that can be deployed. Release 1 finds any other invalid, so the receipt says that. */
  bytecodeVersion: number;
  /** In steps, for work that is neither the machine's nor in proportion to a text. */
  charges: { perSignature: number; perKeyWritten: number; perFiring: number };
}

const RULES: readonly Rules[] = [
  {
    allowsEmptyBlocks: false,
    defersDeadlines: false,
    reservesDeadlineSlots: false,
    capsContracts: false,
    cutsTexts: false,
    hasCalendars: false,
    bytecodeVersion: 1,
    charges: { perSignature: 0, perKeyWritten: 0, perFiring: 0 },
  },
  {
    allowsEmptyBlocks: true,
    defersDeadlines: true,
    reservesDeadlineSlots: true,
    capsContracts: true,
    cutsTexts: true,
    hasCalendars: true,
    bytecodeVersion: 2,
    charges: { perSignature: 100, perKeyWritten: 100, perFiring: 200 },
  },
];

/** For a version that this release knows: from 1 to `PROTOCOL_VERSION`. */
export function rulesOf(version: number): Rules {
  const rules = RULES[version - 1];
  invariant(rules, `this release knows protocol version ${version}`);
  return rules;
}

/**
 * As the height of an upgrade: the first block that can. Those who sign do not know the height, and release 1 takes no
 * upgrade without one, so this is a height that it stores as we do and never reaches.
 */
export const AT_ONCE = Number.MAX_SAFE_INTEGER;
