// The parts of a node. Each is given only parts that stand before it here, and calls those. What it has to say to a later
// one, it tells as `News`.
import { Committer } from './committer.js';
import type { Context } from './context.js';
import { Delays } from './delays.js';
import { NetworkTime } from './heartbeats/network-time.js';
import { Pulse } from './heartbeats/pulse.js';
import { Roster } from './heartbeats/roster.js';
import { Recall } from './life/recall.js';
import { Entrance } from './requests/entrance.js';
import { Mempool } from './requests/mempool.js';
import { RequestGossip } from './requests/request-gossip.js';
import { SavedRequests } from './requests/saved-requests.js';
import { Inbox } from './sequencing/inbox.js';
import { Sequencer } from './sequencing/sequencer.js';
import { Witness } from './sequencing/witness.js';
import { CatchUp } from './sync/catch-up.js';
import { ForkWatch } from './sync/fork-watch.js';
import { SyncServer } from './sync/sync-server.js';

export class Parts {
  readonly mempool: Mempool;
  readonly roster: Roster;
  readonly time: NetworkTime;
  readonly committer: Committer;
  readonly delays: Delays;
  readonly entrance: Entrance;
  readonly gossip: RequestGossip;
  readonly saved: SavedRequests;
  readonly witness: Witness;
  readonly sequencer: Sequencer;
  readonly inbox: Inbox;
  readonly recall: Recall;
  readonly forks: ForkWatch;
  readonly catchUp: CatchUp;
  readonly server: SyncServer;
  readonly pulse: Pulse;

  constructor(context: Context, snapshotSync: boolean) {
    this.mempool = new Mempool(context.store.genesis.limits, context.clock);
    this.roster = new Roster(context);
    this.time = new NetworkTime(context, this.roster);
    this.committer = new Committer(context);
    this.delays = new Delays(context, this);
    this.entrance = new Entrance(context, this);
    this.gossip = new RequestGossip(context, this.mempool, this.entrance);
    this.saved = new SavedRequests(context, this.mempool);
    this.witness = new Witness(context);
    this.sequencer = new Sequencer(context, this);
    this.inbox = new Inbox(context, this);
    this.recall = new Recall(context, this.inbox);
    this.forks = new ForkWatch(context);
    this.catchUp = new CatchUp(context, this, snapshotSync);
    this.server = new SyncServer(context, this.committer);
    this.pulse = new Pulse(context, this);
  }
}
