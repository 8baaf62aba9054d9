// Fetches the state at a certified height, chunk by chunk, each proved against that height's state hash.
import type { CertifiedHeader, ValidatorChange } from '../../protocol/blocks/block.js';
import { checkCertifiedHeader, followValidatorChanges, type Trust } from '../../protocol/blocks/certificates.js';
import type { StateProof } from '../../protocol/state/state-proof.js';
import { STATE_KEYS } from '../../protocol/state/state.js';
import type { NodeStatus } from '../../shapes/status.js';
import type { SnapshotImport } from '../../storage/store.js';
import { ask } from '../peers/ask.js';
import type { Committer } from '../committer.js';
import type { Context } from '../context.js';
import { NODE_LIMITS } from '../limits.js';
import { invalidMessage, type Answer, type Question } from '../peers/wire.js';
import type { Source, Sources } from './sources.js';

interface Parts {
  sources: Sources;
  committer: Committer;
}

/** A snapshot on offer, and how far the validators that signed it have been traced from the genesis. */
interface Offer {
  certified: CertifiedHeader;
  changes: ValidatorChange[];
  trust: Trust;
}

/** An honest chunk is longer, unless it is the last. A peer could otherwise drip one key at a time. */
const SMALLEST_CHUNK = 1_000;
const SECTIONS = Object.keys(STATE_KEYS).sort();

/** Ids are hashes, so where a kind of record is in order of them, the last one tells how much of that kind is done. */
function shareBefore(key: string): number {
  const done = SECTIONS.filter((section) => `${section}~` < key).length;
  const [, digits = '0'] = /^\w+\/([0-9a-f]{4})[0-9a-f]{60}$/.exec(key) ?? [];
  return (done + Number.parseInt(digits, 16) / 16 ** 4) / SECTIONS.length;
}

export class SnapshotSync {
  private busy = false;
  private records = 0;
  /** The neighbours that no longer hold the snapshot that is being fetched. */
  private lacking = new WeakSet<Source>();
  private lastWrite = Promise.resolve();

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
    private readonly wanted: boolean,
  ) {}

  /** An import that has begun must be finished, whatever was asked for at this start. */
  get active(): boolean {
    const { importing, head } = this.context.store;
    return importing !== undefined || (this.wanted && head.height === 0);
  }

  /** The number of keys is not known beforehand, so each kind of record counts as an equal part. */
  get progress(): NodeStatus['sync'] {
    const { importing } = this.context.store;
    const target_height = importing?.certified.header.height ?? this.parts.sources.height;
    if (target_height === 0) return null;
    const percent = Math.floor(100 * shareBefore(importing?.after ?? ''));
    return { mode: 'snapshot', target_height, percent, seconds_left: null, records: this.records };
  }

  advance(): void {
    if (this.busy || !this.active) return;
    const { importing } = this.context.store;
    const sources = this.parts.sources.holding(1, true);
    const holder = importing && sources.find((source) => !this.lacking.has(source));
    const [highest] = sources.toSorted((a, b) => b.height - a.height);
    if (holder) this.askForChunk(holder, importing);
    else if (highest) this.askForOffer(highest);
  }

  private askForOffer(source: Source): void {
    const { store, verify } = this.context;
    const trust = { chainId: store.chainId, validators: store.genesis.validators, verify };
    this.ask(source, { type: 'snapshot' }, ({ certified }) => {
      if (certified) this.askForChanges(source, { certified, changes: [], trust });
      else this.parts.sources.shun(source);
    });
  }

  private askForChanges(source: Source, offer: Offer): void {
    const { height } = offer.certified.header;
    const after = offer.changes.at(-1)?.header.height ?? 0;
    this.ask(source, { type: 'changes', after }, (answer) => {
      if (answer.changes.some(({ header }) => header.height <= after)) throw invalidMessage('repeats a change');
      const before = answer.changes.filter(({ header }) => header.height < height);
      const traced = {
        ...offer,
        changes: [...offer.changes, ...before],
        trust: followValidatorChanges(offer.trust, before),
      };
      if (before.length === NODE_LIMITS.answerValidatorChanges) return this.askForChanges(source, traced);
      this.begin(source, traced, answer.changes[before.length]);
    });
  }

  private begin(source: Source, { certified, changes, trust }: Offer, nextChange: ValidatorChange | undefined): void {
    const { store, log } = this.context;
    const { height, validators_hash, next_validators_hash } = certified.header;
    checkCertifiedHeader(trust, certified);
    if (next_validators_hash !== validators_hash) {
      if (nextChange?.header.height !== height) throw invalidMessage('withholds a change of validators');
      followValidatorChanges(trust, [nextChange]);
      changes.push(nextChange);
    }
    if (!this.active) return;
    store.beginImport(certified, changes);
    this.lacking = new WeakSet();
    log.info({ height, peer: source.peer }, 'Fetching a snapshot');
    this.context.tell({ type: 'import begun' });
    if (store.importing) this.askForChunk(source, store.importing, true);
  }

  private askForChunk(source: Source, { certified, after }: SnapshotImport, justOffered = false): void {
    this.ask(source, { type: 'chunk', height: certified.header.height, after }, ({ proof }) => {
      if (proof) return this.importChunk(source, proof);
      this.lacking.add(source);
      if (justOffered) this.parts.sources.shun(source);
    });
  }

  /** The next chunk is fetched while this one is written. */
  private importChunk(source: Source, proof: StateProof): void {
    const { store, life } = this.context;
    const earlierWrite = this.lastWrite;
    this.lastWrite = store.importChunk(proof);
    this.records += proof.values.length;
    const { importing } = store;
    if (!importing) {
      this.parts.committer.track(this.lastWrite);
      return this.context.tell({ type: 'imported' });
    }
    life.watch(this.lastWrite);
    if (proof.values.join('').length < SMALLEST_CHUNK) return this.parts.sources.shun(source);
    this.busy = true;
    life.when(earlierWrite, () => this.askForChunk(source, importing));
  }

  /** One question at a time. `take` may ask the next. */
  private ask<Type extends Question['type']>(
    source: Source,
    question: Question & { type: Type },
    take: (answer: Answer<Type>) => void,
  ): void {
    this.busy = true;
    ask<Type>(this.context, {
      peer: source.peer,
      question,
      timeoutMs: 2 * source.timeoutMs,
      take: (answer) => {
        this.busy = false;
        take(answer);
      },
      done: (answered) => {
        if (!answered) {
          this.busy = false;
          this.parts.sources.shun(source);
        }
        this.advance();
      },
    });
  }
}
