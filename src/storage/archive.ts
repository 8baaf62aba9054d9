// The history: blocks, what they did, and the indexes into that. None of it is state.
import type { Address } from '../protocol/keys/address.js';
import type { Block, Certificate, CertifiedHeader, ValidatorChange } from '../protocol/blocks/block.js';
import type { EncodedEntry, Entry, Receipt, EntryPosition } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Envelope } from '../protocol/requests/request.js';
import { sortable } from '../protocol/state/state.js';
import type { Batch } from './disk.js';
import { indexFailedCalls, listFailedCalls } from './failed-call-index.js';
import type { WriteQueue } from './write-queue.js';

/** Lines are stored in groups: a write for each would be slow, and so would reading a whole block to get one. */
const LINES_PER_RECORD = 32;

type Column = 'requests' | 'entries';

const headerKey = (height: number): string => `header/${sortable(height)}`;
const linesKey = (column: Column, height: number, index: number): string =>
  `${column}/${sortable(height)}/${Math.floor(index / LINES_PER_RECORD)}`;
const requestKey = (id: Hash): string => `request/${id}`;
const stepKey = (instanceId: Hash, step: number): string => `step/${instanceId}/${step}`;
const sealKey = (id: Hash): string => `seal-origin/${id}`;
const CHANGES = 'validator-change/';

/** A node that began from a snapshot has no blocks before it, so any of these may find nothing. */
export class Archive {
  constructor(private readonly disk: WriteQueue) {}

  certifiedHeader(height: number): CertifiedHeader | undefined {
    const text = this.disk.get(headerKey(height));
    return text === undefined ? undefined : (JSON.parse(text) as CertifiedHeader);
  }

  /** Each envelope's canonical JSON. */
  requestLines(height: number): string[] {
    return this.lines('requests', height);
  }

  /** Each entry's JSON. */
  entryLines(height: number): string[] {
    return this.lines('entries', height);
  }

  entry({ height, index }: EntryPosition): Entry | undefined {
    return this.parsedLine('entries', height, index) as Entry | undefined;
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
    return this.parsedLine('requests', height, index) as Envelope | undefined;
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

  private lines(column: Column, height: number): string[] {
    const lines: string[] = [];
    while (lines.length % LINES_PER_RECORD === 0) {
      const record = this.disk.get(linesKey(column, height, lines.length));
      if (record === undefined) break;
      lines.push(...record.split('\n'));
    }
    return lines;
  }

  private parsedLine(column: Column, height: number, index: number): unknown {
    const line = this.disk.get(linesKey(column, height, index))?.split('\n')[index % LINES_PER_RECORD];
    return line === undefined ? undefined : JSON.parse(line);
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

export function archiveHeader(batch: Batch, certified: CertifiedHeader): void {
  batch.set(headerKey(certified.header.height), JSON.stringify(certified));
}

export function archiveValidatorChange(batch: Batch, change: ValidatorChange): void {
  batch.set(CHANGES + sortable(change.header.height), JSON.stringify(change));
}

export function archiveBlock(batch: Batch, block: Block, certificate: Certificate, entries: EncodedEntry[]): void {
  const { header, requests } = block;
  const { height } = header;
  archiveHeader(batch, { header, certificate });
  archiveLines(batch, 'requests', height, requests);
  archiveLines(batch, 'entries', height, entries);
  indexFailedCalls(batch, height, entries);
  let requestIndex = 0;
  entries.forEach(({ entry }, index) => {
    const position = `${height} ${index}`;
    if (entry.type !== 'obligation') batch.set(requestKey(entry.request_id), `${position} ${requestIndex++}`);
    // The first step is the agreement, whose request id is the instance's id.
    if (entry.instance_id && entry.step && entry.step > 1) batch.set(stepKey(entry.instance_id, entry.step), position);
    for (const effect of entry.effects) {
      if (effect.type === 'seal' || effect.type === 'payment') batch.set(sealKey(effect.seal), position);
    }
  });
}

function archiveLines(batch: Batch, column: Column, height: number, items: readonly { text: string }[]): void {
  for (let index = 0; index < items.length; index += LINES_PER_RECORD) {
    const lines = items.slice(index, index + LINES_PER_RECORD).map(({ text }) => text);
    batch.set(linesKey(column, height, index), lines.join('\n'));
  }
}
