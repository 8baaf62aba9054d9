// The history: blocks and what they did, which lie in the log, and the indexes into that. None of it is state.
import type { Address } from '../protocol/keys/address.js';
import type { CertifiedHeader, ValidatorChange, Header } from '../protocol/blocks/block.js';
import type { EncodedEntry, Entry, Receipt, EntryPosition } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Envelope } from '../protocol/requests/request.js';
import { sortable } from '../protocol/state/state.js';
import { listFailedCalls, indexIfFailedCall } from './failed-call-index.js';
import type { Log, LogRecord } from './log.js';
import type { WriteBehind } from './write-behind.js';

/** Lines are stored in groups: one alone compresses badly, and reading a whole block to get one would be slow. */
const LINES_PER_TEXT = 32;

/** The first text of a block's record. Its entries follow. The requests have their own, which a lock may have written. */
interface BlockHead extends CertifiedHeader {
  requestsAt?: number;
}

const blockKey = (height: number): string => `block/${sortable(height)}`;
const requestKey = (id: Hash): string => `request/${id}`;
const stepKey = (instanceId: Hash, step: number): string => `step/${instanceId}/${step}`;
const sealKey = (id: Hash): string => `seal-origin/${id}`;
const CHANGES = 'validator-change/';

/** A node that began from a snapshot has no blocks before it, so any of these may find nothing. */
export class Archive {
  private lastRequests: { root: Hash; offset: number } | undefined;

  constructor(
    private readonly disk: WriteBehind,
    private readonly log: Log,
  ) {}

  certifiedHeader(height: number): CertifiedHeader | undefined {
    const record = this.blockRecord(height);
    return record && certifiedIn(record);
  }

  /** Each envelope's canonical JSON. */
  requestLines(height: number): string[] {
    return linesIn(this.requestsRecord(height));
  }

  /** Each entry's JSON. */
  entryLines(height: number): string[] {
    return linesIn(this.blockRecord(height));
  }

  entry({ height, index }: EntryPosition): Entry | undefined {
    return parsedLine(this.blockRecord(height), index) as Entry | undefined;
  }

  receiptPosition(requestId: Hash): EntryPosition | undefined {
    return this.position(requestKey(requestId));
  }

  receipt(requestId: Hash): Receipt | undefined {
    return this.entryAt(requestKey(requestId)) as Receipt | undefined;
  }

  envelope(requestId: Hash): Envelope | undefined {
    const [height, , index] = this.numbersAt(requestKey(requestId));
    if (height === undefined || index === undefined) return undefined;
    return parsedLine(this.requestsRecord(height), index) as Envelope | undefined;
  }

  /** One step of an instance's history, counted from 1. */
  step(instanceId: Hash, step: number): Entry | undefined {
    return this.entryAt(step === 1 ? requestKey(instanceId) : stepKey(instanceId, step));
  }

  /** The entry that made a seal, spent or not. Those of genesis have none. */
  sealOrigin(sealId: Hash): Entry | undefined {
    return this.entryAt(sealKey(sealId));
  }

  /** One caller's on one instance, oldest first. */
  failedCalls(filter: { instanceId: Hash; caller: Address; limit: number }): Promise<EntryPosition[]> {
    return listFailedCalls(this.disk, filter);
  }

  async requestIdsStartingWith(prefix: string, limit: number): Promise<Hash[]> {
    return (await this.disk.range({ prefix: requestKey(prefix), limit })).map(([key]) => key.slice(-64));
  }

  /** Oldest first. */
  async validatorChanges(afterHeight = 0, limit = Infinity): Promise<ValidatorChange[]> {
    const found = await this.disk.range({ prefix: CHANGES, beyond: CHANGES + sortable(afterHeight), limit });
    return found.map(([, text]) => JSON.parse(text) as ValidatorChange);
  }

  /** Returns the offset of their record. Those that were stored last are not stored again. */
  storeRequests({ requests_root: root }: Header, lines: () => string[]): number {
    if (this.lastRequests?.root !== root)
      this.lastRequests = { root, offset: this.log.append('requests', grouped(lines())) };
    return this.lastRequests.offset;
  }

  storeBlock(certified: CertifiedHeader, requestLines: () => string[], entryLines: string[]): void {
    const head: BlockHead = { ...certified, requestsAt: this.storeRequests(certified.header, requestLines) };
    this.place(certified.header, this.log.append('block', [JSON.stringify(head), ...grouped(entryLines)]));
  }

  /** For the block whose state a snapshot holds. */
  storeHeader(certified: CertifiedHeader): void {
    this.place(certified.header, this.log.append('snapshot', [JSON.stringify(certified)]));
  }

  place({ height }: Header, offset: number): void {
    this.disk.set(blockKey(height), String(offset));
  }

  addValidatorChange(change: ValidatorChange): void {
    this.disk.set(CHANGES + sortable(change.header.height), JSON.stringify(change));
  }

  index(height: number, entries: readonly EncodedEntry[]): void {
    const { disk } = this;
    let requestIndex = 0;
    entries.forEach(({ entry }, index) => {
      const position = `${height} ${index}`;
      if (entry.type !== 'obligation') disk.set(requestKey(entry.request_id), `${position} ${requestIndex++}`);
      // The first step is the agreement, whose request id is the instance's id.
      if (entry.instance_id && entry.step && entry.step > 1) disk.set(stepKey(entry.instance_id, entry.step), position);
      for (const effect of entry.effects) {
        if (effect.type === 'seal' || effect.type === 'payment') disk.set(sealKey(effect.seal), position);
      }
      indexIfFailedCall(disk, entry, { height, index });
    });
  }

  private blockRecord(height: number): LogRecord | undefined {
    const offset = this.disk.get(blockKey(height));
    return offset === undefined ? undefined : this.log.read(Number(offset));
  }

  private requestsRecord(height: number): LogRecord | undefined {
    const record = this.blockRecord(height);
    const offset = record && (JSON.parse(record.text(0)) as BlockHead).requestsAt;
    return offset === undefined ? undefined : this.log.read(offset);
  }

  private numbersAt(key: string): number[] {
    return this.disk.get(key)?.split(' ').map(Number) ?? [];
  }

  private position(key: string): EntryPosition | undefined {
    const [height, index] = this.numbersAt(key);
    return height === undefined || index === undefined ? undefined : { height, index };
  }

  private entryAt(key: string): Entry | undefined {
    const position = this.position(key);
    return position && this.entry(position);
  }
}

export function certifiedIn(record: LogRecord): CertifiedHeader {
  const { header, certificate } = JSON.parse(record.text(0)) as BlockHead;
  return { header, certificate };
}

export function linesIn(record: LogRecord | undefined): string[] {
  if (!record) return [];
  const first = firstGroupOf(record);
  return Array.from({ length: record.count - first }, (_, index) => record.text(first + index).split('\n')).flat();
}

function parsedLine(record: LogRecord | undefined, index: number): unknown {
  if (!record) return undefined;
  const group = firstGroupOf(record) + Math.floor(index / LINES_PER_TEXT);
  const line = group < record.count ? record.text(group).split('\n')[index % LINES_PER_TEXT] : undefined;
  return line === undefined ? undefined : JSON.parse(line);
}

const firstGroupOf = ({ kind }: LogRecord): number => (kind === 'requests' ? 0 : 1);

function grouped(lines: string[]): string[] {
  return Array.from({ length: Math.ceil(lines.length / LINES_PER_TEXT) }, (_, group) =>
    lines.slice(group * LINES_PER_TEXT, (group + 1) * LINES_PER_TEXT).join('\n'),
  );
}
