import { formatPeerAddress, type PeerAddress } from './addresses.js';
import { PEER_LIMITS } from './limits.js';
import type { PeerId } from './network.js';

/** Given by the operator or the genesis; from a peer that was a neighbour once; or hearsay. */
export type Source = 'given' | 'met' | 'heard';

export interface Entry extends PeerAddress {
  source: Source;
  /** The only peer that may answer there, where a given address names one. */
  pinned?: PeerId;
  dialling: boolean;
  /** Since the peer was last a neighbour. */
  attempts: number;
  lastTurn: number;
}

const DIALS_PER_TURN = 16;
const ATTEMPTS_ON_HEARSAY = 10;

/** Where peers may be found, and whom to dial next. There is no back-off, so a peer that returns is found at once. */
export class AddressBook {
  private readonly entries = new Map<string, Entry>();
  private turns = 0;

  /** Returns the entry if the place is new. */
  add({ place, peer }: PeerAddress, source: Source): Entry | undefined {
    const known = this.entries.get(place);
    if (known) {
      // A peer cannot claim another's place: only a dial changes who is known to be there.
      const isConfirmed = source === 'met' && known.source !== 'given' && known.peer === peer;
      if (isConfirmed) Object.assign(known, { source, attempts: 0 });
      return undefined;
    }
    if (source !== 'given' && !this.makeRoom(source)) return undefined;
    const pinned = source === 'given' ? peer : undefined;
    const entry = { place, peer, source, pinned, dialling: false, attempts: 0, lastTurn: 0 };
    this.entries.set(place, entry);
    return entry;
  }

  forget(entry: Entry): void {
    this.entries.delete(entry.place);
  }

  /** Every given address that is wanted, and up to `room` of the others that have waited longest. */
  nextTurn(isWanted: (entry: Entry) => boolean, room = DIALS_PER_TURN): Entry[] {
    for (const entry of this.entries.values()) {
      if (entry.source === 'heard' && entry.attempts >= ATTEMPTS_ON_HEARSAY) this.forget(entry);
    }
    const wanted = [...this.entries.values()].filter((entry) => !entry.dialling && isWanted(entry));
    const others = wanted.filter(({ source }) => source !== 'given').sort((a, b) => a.lastTurn - b.lastTurn);
    const chosen = [
      ...wanted.filter(({ source }) => source === 'given'),
      ...others.slice(0, Math.min(room, DIALS_PER_TURN)),
    ];
    this.turns++;
    for (const entry of chosen) entry.lastTurn = this.turns;
    return chosen;
  }

  /** What is worth keeping for the next start. */
  remembered(): string[] {
    return [...this.entries.values()].filter(({ source }) => source === 'met').map(formatPeerAddress);
  }

  /** Hearsay goes first, then what has failed most often. Hearsay pushes nothing out. */
  private makeRoom(source: Source): boolean {
    if (this.entries.size < PEER_LIMITS.knownAddresses) return true;
    if (source === 'heard') return false;
    const all = [...this.entries.values()];
    const failing = all.filter((entry) => entry.source === 'met' && entry.attempts > 0);
    const worst = all.find((entry) => entry.source === 'heard') ?? failing.sort((a, b) => b.attempts - a.attempts)[0];
    if (worst) this.forget(worst);
    return worst !== undefined;
  }
}
