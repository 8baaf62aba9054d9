import type { Memory } from '../../consensus/driver.js';
import { blockHash, type Block, type Header } from '../../protocol/blocks/block.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Store } from '../../storage/store.js';
import { decodeRequest } from '../peers/wire.js';
import type { ProposalMessage } from './proposal.js';

export interface LoggedVotes extends Memory {
  height: number;
  /** This validator's latest. Its prevote in that round is stored with it, and is what keeps it from making a second. */
  proposal: Omit<ProposalMessage, 'hashes' | 'lines'> | undefined;
}

/** What a validator has signed at its latest height, and the block on which it is locked. */
export class VoteLog {
  /** As the node found it at its start. After a reset, it is of a height far above the head. */
  readonly found: LoggedVotes | undefined;
  private storedBlock: Hash | undefined;

  constructor(private readonly store: Store) {
    const text = store.readLocal('votes');
    this.found = text === undefined ? undefined : (JSON.parse(text) as LoggedVotes);
  }

  /** Throws where the record is damaged. */
  readBlock(hash: Hash): Block {
    const [first = '', ...lines] = this.store.lockedBlockLines();
    const header = JSON.parse(first) as Header;
    if (blockHash(header) !== hash) throw new Error('The stored block is not the one that was locked on.');
    return { header, requests: lines.map(decodeRequest) };
  }

  /** One write. `block` is the one that `valid` certifies; it is written once, however many votes follow. */
  write(logged: LoggedVotes, block: Block | undefined): Promise<void> {
    const isNew = block && logged.valid?.block_hash !== this.storedBlock;
    if (isNew) this.storedBlock = logged.valid?.block_hash;
    return this.store.saveVotes(JSON.stringify(logged), isNew ? block : undefined);
  }
}
