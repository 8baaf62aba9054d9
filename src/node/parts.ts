// The parts of a node, and what each does when another has news.
import { Committer } from './committer.js';
import type { Context } from './context.js';
import { lostBlocks } from './lost-blocks.js';
import { NetworkTime } from './heartbeats/network-time.js';
import { Pulse } from './heartbeats/pulse.js';
import { Entrance } from './requests/entrance.js';
import { Mempool } from './requests/mempool.js';
import { RequestGossip } from './requests/request-gossip.js';
import { SavedRequests } from './requests/saved-requests.js';
import { Roster } from './heartbeats/roster.js';
import { Inbox } from './sequencing/inbox.js';
import { Rejoin, type Past } from './sequencing/rejoin.js';
import { Sequencer } from './sequencing/sequencer.js';
import { Witness } from './sequencing/witness.js';
import { CatchUp } from './sync/catch-up.js';
import { ForkWatch } from './sync/fork-watch.js';
import { SyncServer } from './sync/sync-server.js';

export interface Parts {
  mempool: Mempool;
  entrance: Entrance;
  gossip: RequestGossip;
  saved: SavedRequests;
  roster: Roster;
  time: NetworkTime;
  committer: Committer;
  witness: Witness;
  sequencer: Sequencer;
  inbox: Inbox;
  rejoin: Rejoin;
  catchUp: CatchUp;
  forks: ForkWatch;
  pulse: Pulse;
  server: SyncServer;
}

export function assemble(context: Context, snapshotSync: boolean, past: Past): Parts {
  const mempool = new Mempool();
  const roster = new Roster(context);
  const time = new NetworkTime(context, roster);
  const witness = new Witness(context);
  const committer: Committer = new Committer(context, {
    moved({ requests }) {
      for (const { id } of requests) mempool.remove(id);
      sequencer.open();
      catchUp.advance();
    },
    stored() {
      catchUp.announce();
      catchUp.advance();
      rejoin.check();
      pulse.beatOnChange();
      sequencer.height?.offerTurn();
    },
  });
  const entrance: Entrance = new Entrance(context, {
    mempool,
    time,
    committer,
    onAdmitted(request, origin) {
      if (origin === 'client') gossip.publish(request);
      gossip.keepOffering();
      sequencer.requestArrived(request);
    },
  });
  const gossip = new RequestGossip(context, mempool, entrance);
  const sequencer = new Sequencer(context, { mempool, entrance, gossip, roster, time, committer });
  const inbox = new Inbox(context, { sequencer, witness, entrance, roster });
  const rejoin: Rejoin = new Rejoin(
    context,
    {
      roster,
      inbox,
      committer,
      onDone() {
        const { lostUpTo } = context.store;
        const isBeyondHelp = rejoin.isAlone && !past.knownPeers?.length;
        if (lostUpTo !== undefined && isBeyondHelp) return context.life.halt(lostBlocks(context.store, lostUpTo));
        sequencer.allowVoting();
        pulse.beatOnChange();
      },
    },
    past,
  );
  const forks = new ForkWatch(context, () => {
    sequencer.end();
    pulse.beat();
  });
  const catchUp = new CatchUp(
    context,
    {
      committer,
      mempool,
      roster,
      forks,
      onImportBegun: () => sequencer.close(),
      onImported() {
        entrance.reviewAfterSnapshot();
        sequencer.open();
      },
    },
    snapshotSync,
  );
  const pulse = new Pulse(context, { roster, committer, sequencer, catchUp });
  const [saved, server] = [new SavedRequests(context, mempool), new SyncServer(context, committer)];
  return {
    mempool,
    entrance,
    gossip,
    saved,
    roster,
    time,
    committer,
    witness,
    sequencer,
    inbox,
    rejoin,
    catchUp,
    forks,
    pulse,
    server,
  };
}
