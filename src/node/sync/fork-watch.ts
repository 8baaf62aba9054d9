// Finds out whether a neighbour holds another certified history than this node's, and where the two part.
import type { PeerId } from '../../network/network.js';
import { blockHash, validatorsHash, type CertifiedHeader } from '../../protocol/blocks/block.js';
import { checkCertifiedHeader } from '../../protocol/blocks/certificates.js';
import { refusalOf } from '../../protocol/errors.js';
import type { Validator } from '../../protocol/encoding/schemas.js';
import type { Context } from '../context.js';
import { ForkError, type Fork } from '../fork.js';
import type { Heard } from '../heartbeats/roster.js';
import { NODE_TIMES_MS } from '../limits.js';
import { ask } from '../peers/ask.js';

/** The chain time up to which this node's operator has been told of forks. A reset keeps it. */
const RECORD = 'forks-reported-until';

export class ForkWatch {
  /** At the lowest height at which the histories are known to differ. */
  found: Fork | undefined;
  /** Whether the present validators signed both sides. The node must then stop. */
  isBinding = false;
  /** Each costs a question and a certificate's check, so a peer cannot have them repeated at will. */
  private readonly compared = new Set<PeerId>();

  constructor(private readonly context: Context) {}

  /** A heartbeat proves nothing, but one with another state hash says whom to ask for proof. */
  heard({ beat: { peer, height, state_hash }, isFirstHand }: Heard): void {
    const { store, network } = this.context;
    if (!isFirstHand || height === 0 || height > store.head.height || this.compared.has(peer)) return;
    const own = store.archive.certifiedHeader(height);
    if (own && own.header.state_hash !== state_hash && network.peers().includes(peer)) this.compare(peer, height);
  }

  /** For a block that this node's next validators have certified, and whose parent is not its head. */
  proved(peer: PeerId, fork: Fork): void {
    const isFirst = !this.found;
    this.found ??= fork;
    this.bind(fork);
    if (isFirst) this.compare(peer, fork.ours.header.height);
  }

  private compare(peer: PeerId, height: number): void {
    this.compared.add(peer);
    this.context.life.after(NODE_TIMES_MS.shun, () => this.compared.delete(peer));
    this.search(peer, this.context.store.firstHeight - 1, height + 1, height);
  }

  /** Halves the stretch between a height that is taken to agree and one that differs, beginning at `height`. */
  private search(peer: PeerId, agrees: number, differs: number, height = Math.floor((agrees + differs) / 2)): void {
    if (height <= agrees) return;
    const { life, store } = this.context;
    let theirs: CertifiedHeader | undefined;
    ask(this.context, {
      peer,
      question: { type: 'blocks', from: height, count: 1 },
      timeoutMs: NODE_TIMES_MS.answer,
      take: ({ blocks: [block] }) => (theirs = block && { header: block.header, certificate: block.certificate }),
      done: () =>
        life.when(store.archive.validatorChanges(), (changes) => {
          const signers = changes.findLast(({ header }) => header.height < height) ?? store.genesis;
          const isOther = theirs?.header.height === height && this.take(theirs, signers.validators);
          this.search(peer, isOther ? agrees : height, isOther ? height : differs);
        }),
    });
  }

  /** Returns whether the block is certified, by those who signed this node's block at its height, and is another. */
  private take(theirs: CertifiedHeader, validators: readonly Validator[]): boolean {
    const { store, chain, verify } = this.context;
    const { height, validators_hash } = theirs.header;
    const ours = store.archive.certifiedHeader(height);
    if (!ours || blockHash(ours.header) === blockHash(theirs.header)) return false;
    if (refusalOf(() => checkCertifiedHeader({ chainId: store.chainId, validators, verify }, theirs))) return false;
    if (height <= (this.found?.ours.header.height ?? Infinity)) this.found = { ours, theirs };
    // Validators that have since been replaced can sign any past, and must not be able to stop the chain with it.
    if (validators_hash === validatorsHash(chain.validators)) this.bind({ ours, theirs });
    return true;
  }

  /** A fork stops a node once. Whoever kept the discarded history could otherwise stop it again and again. */
  private bind(fork: Fork): void {
    const { life, store, chain, clock, tell } = this.context;
    const forkedMs = Math.min(fork.ours.header.time, fork.theirs.header.time);
    if (this.isBinding || forkedMs <= Number(store.readLocal(RECORD) ?? -1)) return;
    this.isBinding = true;
    tell({ type: 'forked' });
    life.after(NODE_TIMES_MS.showFork, () => {
      // The other side may go on for as long again.
      const saved = store.saveLocal({ [RECORD]: String(chain.timeAt(clock.nowMs() + NODE_TIMES_MS.showFork)) });
      life.when(saved, () => life.halt(new ForkError(this.found ?? fork)));
    });
  }
}
