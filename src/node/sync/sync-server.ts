// Answers for nodes that are catching up.
import type { Head } from '../../storage/store.js';
import type { FrozenState } from '../../storage/state-tree.js';
import type { Committer } from '../committer.js';
import type { Context } from '../context.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import type { Answer } from '../peers/wire.js';

interface Snapshot extends FrozenState {
  head: Head;
  readMs: number;
}

/** About what one signature of a certificate adds to an answer. */
export const SIGNATURE_BYTES = 256;

export class SyncServer {
  /** Oldest first. Each keeps the disk from reclaiming what has changed since. */
  private snapshots: Snapshot[] = [];

  constructor(
    private readonly context: Context,
    private readonly committer: Committer,
  ) {}

  blocks(from: number, count: number): Answer<'blocks'> {
    const { archive, firstHeight } = this.context.store;
    const answer: Required<Answer<'blocks'>> = { blocks: [], lines: [] };
    const last = from < firstHeight ? -1 : Math.min(from + count - 1, this.committer.durable.height);
    for (let height = from, bytes = 0; height <= last && bytes < NODE_LIMITS.answerBytes; height++) {
      const certified = archive.certifiedHeader(height);
      if (!certified) break;
      const lines = archive.requestLines(height);
      answer.blocks.push({ ...certified, requests: lines.length });
      answer.lines.push(...lines);
      bytes += lines.reduce(
        (sum, line) => sum + line.length,
        SIGNATURE_BYTES * certified.certificate.signatures.length,
      );
    }
    return answer;
  }

  async snapshot(): Promise<Answer<'snapshot'>> {
    const snapshot = this.freezeHead() ?? this.snapshots.at(-1);
    if (snapshot) snapshot.readMs = this.context.clock.monotonicMs();
    await this.context.store.synced();
    return { certified: snapshot?.head.certified ?? null };
  }

  async changes(after: number): Promise<Answer<'changes'>> {
    return { changes: await this.context.store.archive.validatorChanges(after, NODE_LIMITS.answerValidatorChanges) };
  }

  chunk(height: number, after: string): Answer<'chunk'> {
    const { store, clock } = this.context;
    const snapshot = this.frozenAt(height) ?? (height === store.head.height ? this.freezeHead() : undefined);
    if (!snapshot) return { proof: null };
    snapshot.readMs = clock.monotonicMs();
    return { proof: snapshot.state.prove({ prefix: '', after }) };
  }

  async releaseIdleFor(idleMs: number): Promise<void> {
    const nowMs = this.context.clock.monotonicMs();
    const idle = this.snapshots.filter(({ readMs }) => nowMs - readMs >= idleMs);
    this.snapshots = this.snapshots.filter((snapshot) => !idle.includes(snapshot));
    await Promise.all(idle.map((snapshot) => snapshot.release()));
  }

  private frozenAt(height: number): Snapshot | undefined {
    return this.snapshots.find(({ head }) => head.height === height);
  }

  private freezeHead(): Snapshot | undefined {
    const { store, clock, life } = this.context;
    const frozen = this.frozenAt(store.head.height);
    if (frozen || store.head.height === 0) return frozen;
    const isFull = (): boolean => this.snapshots.length >= NODE_LIMITS.frozenSnapshots;
    if (isFull()) life.when(this.releaseIdleFor(NODE_TIMES_MS.snapshotInUse), () => undefined);
    if (isFull()) return undefined;
    this.snapshots.push({ ...store.freeze(), readMs: clock.monotonicMs() });
    return this.snapshots.at(-1);
  }
}
