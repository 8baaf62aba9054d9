// What a node says of itself.
import { leaderOf } from '../consensus/state.js';
import type { PublicKey } from '../protocol/keys/address.js';
import { quorumOf } from '../protocol/blocks/block.js';
import { SECOND_MS, NAMED_UNITS } from '../protocol/values/duration.js';
import { quote } from '../protocol/errors.js';
import { PROTOCOL_VERSION } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { counted } from '../protocol/words/english.js';
import type { NodeStatus, PeerStatus } from '../shapes/status.js';
import { genesisStateHash } from '../storage/genesis-hash.js';
import type { Context } from './context.js';
import { describeFork } from './fork.js';
import { NODE_TIMES_MS } from './limits.js';
import { describeLoss } from './lost-blocks.js';
import type { Parts } from './parts.js';
import type { Heard } from './heartbeats/roster.js';

export function statusOf(context: Context, parts: Parts): NodeStatus {
  const { store, chain, network, key } = context;
  const { committer, roster, sequencer, catchUp } = parts;
  const round = sequencer.height?.driver.round ?? 0;
  const sync = catchUp.progress;
  return {
    chain_id: store.chainId,
    name: store.genesis.name,
    development: store.genesis.development,
    protocol_version: chain.protocolVersion,
    height: committer.durable.height,
    first_height: store.firstHeight,
    state_hash: committer.durable.stateHash,
    time: parts.time.chainTimeMs,
    next_deadline: chain.nextDeadlineMs ?? null,
    peers: network.peers().length,
    public_key: key.publicKey,
    validator: chain.isValidator(key.publicKey),
    leader: nextLeader(context, parts, round),
    validators: chain.validators.map((validator) => ({ ...validator, live: roster.isLive(validator.public_key) })),
    round,
    pending: parts.mempool.size,
    health: healthOf(context, parts),
    sync,
    warnings: warningsOf(context, parts),
    nodes: roster.all.map((heard) => describeNode(context, heard)),
    fork: parts.forks.found ?? null,
    evidence: [...parts.witness.evidence],
  };
}

function healthOf(context: Context, parts: Parts): NodeStatus['health'] {
  const { catchUp, forks } = parts;
  if (catchUp.isStranded || forks.isBinding) return 'stalled';
  if (catchUp.progress) return 'syncing';
  const isBehind = lostUpTo(context, parts) !== undefined || parts.delays.laggards.has(context.key.publicKey);
  return isBehind || isStalled(context, parts) || parts.delays.overdueRequest ? 'stalled' : 'ok';
}

function lagWarnings(context: Context, parts: Parts): string[] {
  const warnings = [...parts.delays.laggards].flatMap(([key, spanMs]) => {
    const isSelf = key === context.key.publicKey;
    const who = isSelf ? 'This node' : `The validator ${describeValidator(context, key)}`;
    return isSelf && parts.catchUp.progress ? [] : `${who} has been behind the chain for ${describeSpan(spanMs)}.`;
  });
  const overdue = parts.delays.overdueRequest;
  if (!overdue) return warnings;
  const span = describeSpan(context.clock.monotonicMs() - overdue.sinceMs);
  return [...warnings, `A request whose turn it is has waited for ${span}, while blocks were made without it.`];
}

function lostUpTo({ store }: Context, { recall }: Parts): number | undefined {
  return store.lostUpTo ?? (recall.provedHeight > store.head.height ? recall.provedHeight : undefined);
}

export function isStalled({ clock }: Context, { sequencer, committer }: Parts): boolean {
  const waitingSinceMs = Math.max(sequencer.workSinceMs ?? Infinity, committer.movedMs);
  return clock.monotonicMs() - waitingSinceMs > NODE_TIMES_MS.stall;
}

export function warningsOf(context: Context, parts: Parts): string[] {
  const { chain, store } = context;
  const { roster, witness, catchUp, sequencer } = parts;
  const warnings = [...jumpWarnings(context), ...clockWarnings(context, parts), ...lagWarnings(context, parts)];
  const reached = lostUpTo(context, parts);
  if (reached !== undefined) {
    warnings.push(`${describeLoss(store, reached)} It casts no vote until a peer has brought the missing blocks.`);
  }
  if (parts.forks.found) warnings.push(describeFork(parts.forks.found));
  const { down } = roster;
  const [count, quorum] = [chain.validators.length, quorumOf(chain.validators.length)];
  if (count - down.length < quorum && !catchUp.progress) {
    const names = down.map((key) => describeValidator(context, key)).join(', ');
    warnings.push(`Nothing can commit: it takes ${quorum} of the ${count} validators. Not heard from: ${names}.`);
  }
  for (const key of new Set(witness.evidence.map(({ validator }) => validator))) {
    warnings.push(`The validator ${describeValidator(context, key)} has voted twice. Its key may run on two nodes.`);
  }
  if (chain.upgrade && chain.upgrade.protocol_version > PROTOCOL_VERSION) {
    const { height, protocol_version } = chain.upgrade;
    warnings.push(
      `This node will stop at height ${height}, where protocol version ${protocol_version} begins. Upgrade it.`,
    );
  }
  if (sequencer.votedHeight > store.head.height + 1 && !catchUp.progress) {
    warnings.push(
      `This node has voted at height ${sequencer.votedHeight}, and votes again once a peer brings it there.`,
    );
  }
  if (catchUp.isStranded) {
    warnings.push(
      `No neighbour holds block ${store.head.height + 1}. Join one that does, or start anew from a snapshot.`,
    );
  }
  return warnings;
}

function jumpWarnings({ clock, store, chain }: Context): string[] {
  const { jump } = clock;
  if (jump) {
    return [
      `This machine's clock has jumped to ${describeOffset(jump.byMs)} the time that has passed. The node keeps its ` +
        `earlier time for ${describeSpan(jump.leftMs)} more. Set the clock right; or, if it is right, restart the node.`,
    ];
  }
  const aheadMs = store.head.time - chain.warpMs - clock.nowMs();
  if (aheadMs <= 2 * store.genesis.limits.clock_tolerance_ms) return [];
  return [
    `The last block's time is ${describeOffset(aheadMs)} this node's clock. If the clock is right, chain time ` +
      'stands still until then; see "A wrong clock" in the manual\'s page on recovery.',
  ];
}

function clockWarnings(context: Context, { time, roster }: Parts): string[] {
  const errorMs = time.clockErrorMs;
  if (errorMs !== 0) {
    const cost = context.chain.isValidator(context.key.publicKey) ? ' Until then it votes for no new block.' : '';
    return [`This node's clock is ${describeOffset(errorMs)} the validators' clocks. Set it right.${cost}`];
  }
  return roster.live
    .filter((heard) => Math.abs(time.aheadMs(heard)) > context.store.genesis.limits.clock_tolerance_ms)
    .map((heard) => {
      const name = describeValidator(context, heard.beat.public_key);
      return `The clock of the validator ${name} is ${describeOffset(time.aheadMs(heard))} this node's.`;
    });
}

function describeSpan(spanMs: number): string {
  const [unit, unitMs] = NAMED_UNITS.find(([, unitMs]) => spanMs >= 2 * unitMs) ?? ['second', SECOND_MS];
  return counted(Math.round(spanMs / unitMs), unit);
}

function describeOffset(aheadMs: number): string {
  return `${describeSpan(Math.abs(aheadMs))} ${aheadMs > 0 ? 'ahead of' : 'behind'}`;
}

function nameOf({ chain }: Context, key: PublicKey): string | undefined {
  return chain.validators.find(({ public_key }) => public_key === key)?.name;
}

function describeValidator(context: Context, key: PublicKey): string {
  const name = nameOf(context, key);
  return name === undefined ? key : quote(name);
}

/** Those who are absent will be passed over. */
function nextLeader({ chain, store }: Context, { roster }: Parts, round: number): PublicKey {
  const leaderAfter = (skipped: number): PublicKey =>
    leaderOf(chain.validatorKeys, store.head.height + 1, round + skipped);
  return (
    chain.validatorKeys.map((_, index) => leaderAfter(index)).find((key) => !roster.isAbsent(key)) ?? leaderAfter(0)
  );
}

function describeNode(context: Context, { beat: { public_key, height, state_hash }, atMs }: Heard): PeerStatus {
  const own = stateHashAt(context, height);
  return {
    public_key,
    name: nameOf(context, public_key) ?? null,
    height,
    state_hash,
    agrees: own === undefined ? null : own === state_hash,
    seen_ms_ago: Math.round(context.clock.monotonicMs() - atMs),
  };
}

function stateHashAt({ store }: Context, height: number): Hash | undefined {
  if (height === store.head.height) return store.head.stateHash;
  if (height > store.head.height) return undefined;
  return height === 0 ? genesisStateHash(store.genesis) : store.archive.certifiedHeader(height)?.header.state_hash;
}
