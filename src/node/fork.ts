import { blockHash, type CertifiedHeader } from '../protocol/blocks/block.js';
import { HaltError } from '../protocol/errors.js';

/** Proof that validators certified two histories. `theirs` is at the height of `ours`, or is the block after that. */
export interface Fork {
  ours: CertifiedHeader;
  theirs: CertifiedHeader;
}

export class ForkError extends HaltError {
  constructor(readonly fork: Fork) {
    super('CHAIN_FORKED', describeFork(fork));
  }
}

export function describeFork({ ours, theirs }: Fork): string {
  const { height } = ours.header;
  const other = theirs.header.height === height ? blockHash(theirs.header) : theirs.header.parent;
  return (
    `The chain has forked. Its validators certified two blocks at height ${height}: this node holds ` +
    `${blockHash(ours.header)}, and a peer holds ${other}. A validator was started from an old backup, or its key ` +
    'runs on two nodes. Keep every folder as it is until the operators have agreed which history stands; ' +
    '"A fork" in the manual\'s page on recovery has the steps.'
  );
}
