import { blockHash, type CertifiedHeader, type Header } from '../../protocol/blocks/block.js';
import type { Entry } from '../../protocol/blocks/entries.js';
import type { BlockSummary, BlockView } from '../../shapes/views.js';

export function blockSummary(header: Header, entryCount: number | null): BlockSummary {
  const { height, time, state_hash, proposer } = header;
  return { height, time, state_hash, hash: blockHash(header), proposer, entry_count: entryCount };
}

export function blockView({ header, certificate }: CertifiedHeader, entries: Entry[] | undefined): BlockView {
  return { ...blockSummary(header, entries?.length ?? null), header, certificate, entries: entries ?? [] };
}
