// The promises about time, tried under their assumptions: the honest nodes are up and can talk, and the faulty go on lying.
import { leaderOf } from '../../src/consensus/state.js';
import { Chain } from '../../src/node/chain.js';
import { encode } from '../../src/node/peers/wire.js';
import { signProposal } from '../../src/node/sequencing/proposal.js';
import { blockHash, quorumOf } from '../../src/protocol/blocks/block.js';
import { contractId } from '../../src/protocol/requests/contract.js';
import type { Request } from '../../src/protocol/requests/request.js';
import { codeFrom } from '../support/local-chain.js';
import { lose } from './faults.js';
import type { Host } from './host.js';
import { signedVote } from './liars.js';
import { standInKey } from './stand-in-keys.js';
import { ACCOUNTS, type World } from './world.js';

/** As docs/protocol.md promises it. */
const MARGIN_MS = 15_000;
const FLOOD_BLOCKS = 8;
/** Blocks of honest leaders, from when the call has reached them all. Some are under way by then. */
const BLOCKS_TO_WAIT = 3;
/** More than the deadlines of a block. */
const REMINDERS = 6;
/** For a block whose first leader is sound, with the time to ask past two slow peers. */
const SOUND_BLOCK_MS = 1_500;
const HOLD_MS = 20_000;

const CLAIM = codeFrom(`stipula Claim {
  agreement (Claimant) {} => @Agreed
  @Agreed Claimant: open()[] {
    now + 16s >> @Open {} => @Lapsed
    ${'now + 16s >> @Claimed { "A reminder" -> Claimant } => @Claimed\n'.repeat(REMINDERS)}
  } => @Open
  @Open Claimant: claim()[] {} => @Claimed
}`);

export class Trial {
  private readonly sound: Host[];

  constructor(
    private readonly world: World,
    private readonly note: (feature: string) => void,
  ) {
    this.sound = world.honest.filter(({ skewMs }) => Math.abs(skewMs) < 60_000);
  }

  async play(): Promise<void> {
    const { audit } = this.world;
    const { instance, dueMs } = await this.openClaim();
    audit.forbidsOldBlocks = this.chain.rules.allowsEmptyBlocks;
    const firstHeight = audit.blocks.length + 1;
    await this.claimDuringFlood(instance, dueMs);
    this.checkTurns(firstHeight);
    await this.awaitReminders(instance);
    await this.comeToRest();
    if (audit.forbidsOldBlocks) await this.releaseOldBlock();
  }

  private get chain(): Chain {
    return new Chain(this.sound.toSorted((a, b) => b.height - a.height)[0].node!.store);
  }

  private get liar(): Host | undefined {
    const { chain } = this;
    return this.world.hosts.find(
      ({ faulty, key, isServing }) => faulty && isServing && chain.isValidator(key.publicKey),
    );
  }

  private isSound(publicKey: string): boolean {
    return this.sound.some(({ key }) => key.publicKey === publicKey);
  }

  private async until(what: string, limitMs: number, done: () => boolean): Promise<void> {
    if (await this.world.run(limitMs, done)) return;
    this.world.audit.fail(`${what} did not come about within ${limitMs / 1000} s`);
    await this.world.run(0);
  }

  private async commit(request: Request): Promise<void> {
    const { id } = request;
    this.world.random.pick(this.sound).node!.submit(request);
    const isEverywhere = () => this.sound.every(({ height }) => height >= this.world.audit.receipts.get(id)?.height);
    await this.until('a receipt', MARGIN_MS, isEverywhere);
  }

  private call(instance: string, name: string, key = ACCOUNTS[0]): Request {
    return this.world.request({ call: { contract_instance_id: instance, function: name, caller: key.address } }, [key]);
  }

  private async openClaim(): Promise<{ instance: string; dueMs: number }> {
    const { world } = this;
    const [key] = ACCOUNTS;
    const deploy = world.request({ deploy: { deployer: key.address, code: CLAIM } }, [key]);
    const agreed = world.request(
      { agreement: { contract_id: contractId(CLAIM), parties: { Claimant: key.address } } },
      [key],
    );
    const open = this.call(agreed.id, 'open');
    for (const request of [deploy, agreed, open]) await this.commit(request);
    return { instance: agreed.id, dueMs: world.audit.receipts.get(open.id).effects[0].due };
  }

  /** Promise 1. The simulator's blocks take no time to execute, so it counts them too. */
  private async claimDuringFlood(instance: string, dueMs: number): Promise<void> {
    const { world } = this;
    const { audit, random, genesis } = world;
    const [host, flooded] = [random.pick(this.sound), random.pick(this.sound)];
    await world.run(Math.max(0, dueMs - MARGIN_MS - host.node!.timeMs()));
    const target = random.pick([instance, world.chainId]);
    const flood = Array.from({ length: FLOOD_BLOCKS * genesis.limits.block_requests }, () =>
      this.call(target, 'claim', standInKey('flooder')),
    );
    for (const request of flood) flooded.node!.submit(request);
    await world.run(random.between(0, 12));

    const claim = this.call(instance, 'claim');
    host.node!.submit(claim);
    await this.until('the spread of a call', MARGIN_MS, () => this.sound.every(({ node }) => node!.statusOf(claim.id)));
    const before = audit.blocks.length;
    await this.until('the receipt of a call that was made in time', MARGIN_MS, () => audit.receipts.has(claim.id));
    const { status, height } = audit.receipts.get(claim.id);
    const waited = audit.blocks.slice(before, height - 1).filter(({ header }) => this.isSound(header.proposer)).length;
    if (status !== 'applied') audit.fail('a call that was made in time lost to its deadline');
    if (waited > BLOCKS_TO_WAIT) audit.fail(`a call waited behind a flood for ${waited} honest blocks`);
    await this.until('the end of the flood', 2 * MARGIN_MS, () => audit.receipts.has(flood.at(-1)!.id));
  }

  /** Promise 2, while the flood lasts: a sound leader finds its quorum, and no faulty one takes its turn. */
  private checkTurns(firstHeight: number): void {
    const { validatorKeys } = this.chain;
    const { blocks, committedMs } = this.world.audit;
    for (const { header } of blocks.slice(firstHeight)) {
      const leaders = validatorKeys.map((_, round) => leaderOf(validatorKeys, header.height, round));
      const tookMs = committedMs[header.height - 1] - committedMs[header.height - 2];
      if (this.isSound(leaders[0]) && tookMs > SOUND_BLOCK_MS) {
        this.world.audit.fail(
          `an honest leader waited ${Math.round(tookMs)} ms for its quorum at height ${header.height}`,
        );
      }
      const earlier = leaders.slice(0, leaders.indexOf(header.proposer));
      if (!this.isSound(header.proposer) && earlier.some((leader) => this.isSound(leader))) {
        this.world.audit.fail(`a faulty validator took an honest one's turn at height ${header.height}`);
      }
    }
  }

  /** Promise 4: obligations that do not fit one block run in the next. */
  private async awaitReminders(instance: string): Promise<void> {
    const { audit } = this.world;
    const chains = this.sound.map(({ node }) => new Chain(node!.store));
    await this.until('the last firing', 2 * MARGIN_MS, () =>
      chains.every((chain) => chain.nextDeadlineMs === undefined),
    );
    await this.world.run(100);
    const entries = audit.blocks.flatMap((block) => block.entries.map(({ entry }) => entry));
    const run = entries.filter(
      (it) => it.type === 'obligation' && it.instance_id === instance && it.status === 'applied',
    );
    if (run.length !== REMINDERS) audit.fail(`${REMINDERS - run.length} obligations were lost to crowding`);
  }

  /** Promise 3: an idle chain writes nothing any more, also after a stray vote. */
  private async comeToRest(): Promise<void> {
    const { world, liar } = this;
    if (!liar) return;
    this.note('a stray vote');
    const stray = {
      type: 'prevote',
      height: world.audit.blocks.length + 1,
      round: world.random.pick([0, 1, 1e9]),
      block_hash: null,
    };
    const mute = lose(
      world,
      (from, _to, payload) => from.faulty && !payload.includes(vote.signature) && !payload.includes('"heartbeat"'),
    );
    const vote = signedVote(world, liar, stray);
    for (const to of this.sound)
      if (world.random.chance(0.7)) world.network.send(liar, to, encode({ type: 'votes', votes: [vote] }));
    const writes = () => this.sound.reduce((sum, { disk }) => sum + disk.writes, 0);
    for (let [before, tries] = [-1, 0]; before !== writes(); tries++) {
      if (tries === 8) world.audit.fail('the chain does not come to rest after a stray vote');
      before = writes();
      await world.run(5_000);
    }
    mute();
  }

  /** Promise 3: a leader shows its block to one validator fewer than a quorum, and adds its own prevote much later. */
  private async releaseOldBlock(): Promise<void> {
    const { world, liar } = this;
    if (!liar || !world.random.chance(0.5)) return;
    this.note('an old block released');
    const { validatorKeys } = this.chain;
    const isItsTurn = () => leaderOf(validatorKeys, world.audit.blocks.length + 1, 0) === liar.key.publicKey;
    for (let tries = 0; tries < 2 * validatorKeys.length && !isItsTurn(); tries++) await this.commit(world.faucet());
    // Its request expires at once, or the others would close the height by committing it themselves.
    const timeMs = this.sound[0].node!.timeMs();
    const block = this.chain.build([world.faucet({ expires: timeMs + 1 })], timeMs, liar.key.publicKey);
    if (!block) return;
    const proposal = encode(signProposal(liar.key, block, 0, null));
    const mute = lose(
      world,
      (from, _to, payload) => from.faulty && payload !== proposal && !payload.includes('"heartbeat"'),
    );
    const voters = this.sound.filter(({ key }) => validatorKeys.includes(key.publicKey));
    for (const to of voters.slice(0, quorumOf(validatorKeys.length) - 1)) world.network.send(liar, to, proposal);
    await world.run(HOLD_MS);
    mute();
    const vote = { type: 'prevote', height: block.header.height, round: 0, block_hash: blockHash(block.header) };
    for (const to of voters)
      world.network.send(liar, to, encode({ type: 'votes', votes: [signedVote(world, liar, vote)] }));
    await world.run(2_000);
  }
}
