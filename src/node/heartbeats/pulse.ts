import type { PeerId } from '../../network/network.js';
import type { Committer } from '../committer.js';
import type { Context } from '../context.js';
import type { Roster, Stance } from './roster.js';
import type { Sequencer } from '../sequencing/sequencer.js';
import type { CatchUp } from '../sync/catch-up.js';
import { encode } from '../peers/wire.js';

/** Sends this node's heartbeats. */
export class Pulse {
  private wasAway = true;

  constructor(
    private readonly context: Context,
    private readonly parts: { roster: Roster; committer: Committer; sequencer: Sequencer; catchUp: CatchUp },
  ) {}

  beat(): void {
    this.wasAway = this.stance === 'away';
    this.context.network.gossip('heartbeats', this.heartbeat);
  }

  /** The others pass over a leader that is away, so they are told at once when it goes and when it is back. */
  beatOnChange(): void {
    if (this.wasAway !== (this.stance === 'away')) this.beat();
  }

  greet(peer: PeerId): void {
    this.context.network.send(peer, this.heartbeat);
  }

  private get stance(): Stance {
    return this.parts.catchUp.progress ? 'away' : this.parts.sequencer.stance;
  }

  private get heartbeat(): string {
    return encode(this.parts.roster.sign(this.parts.committer.durable, this.stance));
  }
}
