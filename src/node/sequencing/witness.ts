import { LRUCache } from 'lru-cache';
import type { SignedVote } from '../../consensus/state.js';
import type { PublicKey } from '../../protocol/keys/address.js';
import { voteHash } from '../../protocol/blocks/block.js';
import type { DoubleVote } from '../../shapes/status.js';
import type { Context } from '../context.js';
import { NODE_LIMITS } from '../limits.js';
import { encode, invalidMessage } from '../peers/wire.js';

const RECORD = 'evidence';

/** A validator may cast one vote in each. */
export const slotOf = ({ public_key, type, height, round }: SignedVote): string =>
  `${height} ${round} ${type} ${public_key}`;

const isSame = (a: SignedVote, b: SignedVote): boolean => a.signature === b.signature && a.block_hash === b.block_hash;

const recentVotes = (): LRUCache<string, SignedVote> =>
  new LRUCache({ maxSize: NODE_LIMITS.votesWitnessed, sizeCalculation: () => 1 });

/** Checks each vote's signature at most once, and keeps the evidence where a validator has voted twice. */
export class Witness {
  readonly evidence: DoubleVote[];
  private readonly checked = recentVotes();
  /** Apart, so that forgeries cannot push real votes out. */
  private readonly unchecked = recentVotes();

  constructor(private readonly context: Context) {
    this.evidence = JSON.parse(context.store.readLocal(RECORD) ?? '[]') as DoubleVote[];
  }

  /** Throws for a false signature. */
  check(vote: SignedVote): void {
    const slot = slotOf(vote);
    const known = this.checked.peek(slot);
    if (known && isSame(known, vote)) return;
    if (!this.isSigned(vote)) throw invalidMessage('holds a vote with a false signature');
    if (!known) this.checked.set(slot, vote);
    const earlier = known ?? this.unchecked.peek(slot);
    if (earlier && earlier.block_hash !== vote.block_hash && (known || this.isSigned(earlier)))
      this.keep(earlier, vote);
  }

  /** For a vote that can no longer matter. It is checked only if another turns up in its place. */
  note(vote: SignedVote): void {
    const slot = slotOf(vote);
    const earlier = this.checked.peek(slot) ?? this.unchecked.peek(slot);
    if (!earlier) this.unchecked.set(slot, vote);
    else if (!isSame(earlier, vote)) this.check(vote);
  }

  /** What a validator has voted above a height, oldest first, for one that may have lost its own record. */
  votesOf(validator: PublicKey, aboveHeight: number): SignedVote[] {
    const theirs = (votes: LRUCache<string, SignedVote>): SignedVote[] =>
      [...votes.values()]
        .filter(({ public_key, height }) => public_key === validator && height > aboveHeight)
        .slice(0, NODE_LIMITS.votesPerMessage / 2);
    return [...theirs(this.checked), ...theirs(this.unchecked).filter((vote) => this.isSigned(vote))].sort(
      (a, b) => a.height - b.height || a.round - b.round,
    );
  }

  private isSigned(vote: SignedVote): boolean {
    return this.context.verify(vote.public_key, voteHash(this.context.store.chainId, vote), vote.signature);
  }

  private keep(first: SignedVote, second: SignedVote): void {
    const { store, network, life, log } = this.context;
    const { public_key: validator, ...vote } = second;
    const { public_key, ...earlier } = first;
    const against = this.evidence.filter((kept) => kept.validator === validator);
    if (against.length >= NODE_LIMITS.evidencePerValidator || this.evidence.length >= NODE_LIMITS.evidence) return;
    if (against.some(({ votes: [kept] }) => slotOf({ ...kept, public_key }) === slotOf(first))) return;
    this.evidence.push({ validator, votes: [earlier, vote] });
    log.warn({ validator, height: vote.height, round: vote.round, type: vote.type }, 'A validator voted twice');
    life.when(store.saveLocal({ [RECORD]: JSON.stringify(this.evidence) }), () => {
      network.gossip('consensus', encode({ type: 'votes', votes: [first, second] }));
    });
  }
}
