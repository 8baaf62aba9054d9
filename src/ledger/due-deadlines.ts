// Which of the deadlines that are due a block settles before its requests.
import type { Hash } from '../protocol/encoding/hash.js';
import { timeAndId, type StateReader } from '../protocol/state/state.js';
import type { BlockContext } from './context.js';
import type { Allowance } from './deadlines.js';

/** Settles an instance's deadlines up to an instant, and tells how many it settled and whether any up to then is left. */
export type Settler = (id: Hash, untilMs: number, allowance?: Allowance) => { firings: number; isBehind: boolean };

/** One turn is this part of what a block has for deadlines. */
const TURNS_PER_BLOCK = 10;

/** Earliest first over all instances, and all of an instance's instant at once. Requests are left half of the work. */
export function settleInOrder(state: StateReader, { time, limits, work }: BlockContext, settle: Settler): void {
  let firings = 0;
  for (const key of state.keys('due/')) {
    const { timeMs, id } = timeAndId(key);
    if (timeMs > time || firings >= limits.deadlines_per_block || 2 * work.used >= limits.block_work) return;
    firings += settle(id, timeMs).firings;
  }
}

/**
 * The same, but an instance that has used up its turn stands back until the others have had theirs, and then shares
 * what is left with those that did likewise. A turn settles at least one deadline, so a backlog always shrinks.
 * The `awaited` come before all that. They share a block's work of their own, and leave the others a quarter of theirs.
 */
export function settleInTurns(
  state: StateReader,
  { time, limits, work }: BlockContext,
  settle: Settler,
  awaited: readonly Hash[],
): void {
  const fullTurn = (): Allowance => ({
    steps: Math.ceil(limits.block_work / 2 / TURNS_PER_BLOCK),
    firings: Math.ceil(limits.deadlines_per_block / TURNS_PER_BLOCK),
  });
  const turns = new Map<Hash, Allowance>();
  const standingBack = new Set<Hash>();
  let firingsLeft = limits.deadlines_per_block;
  const hasWorkLeft = (): boolean => 2 * work.used < limits.block_work;

  const takeTurn = (id: Hash, untilMs: number, turn: Allowance): void => {
    const before = work.used;
    const { firings, isBehind } = settle(id, untilMs, { ...turn, firings: Math.min(turn.firings, firingsLeft) });
    firingsLeft -= firings;
    turns.set(id, { steps: turn.steps - (work.used - before), firings: turn.firings - firings });
    if (isBehind) standingBack.add(id);
  };

  // Each has a part of its own, so that one cannot use up another's.
  const partOf = (room: number): number => Math.ceil(room / awaited.length);
  for (const id of awaited) {
    if (firingsLeft === 0) break;
    takeTurn(id, time, { steps: partOf(limits.block_work), firings: partOf(limits.deadlines_per_block / 2) });
    turns.delete(id);
  }
  work.used = Math.min(work.used, Math.floor((3 * limits.block_work) / 8));
  for (const key of state.keys('due/')) {
    const { timeMs, id } = timeAndId(key);
    // However much the first instance takes, a second gets its turn.
    if (timeMs > time || firingsLeft === 0 || (!hasWorkLeft() && turns.size > 1)) break;
    if (awaited.includes(id)) continue;
    const turn = turns.get(id) ?? fullTurn();
    if (turn.steps <= 0 || turn.firings <= 0) standingBack.add(id);
    if (!standingBack.has(id)) takeTurn(id, timeMs, turn);
  }
  // A set's iterator also visits what is added again on the way.
  for (const id of standingBack) {
    if (firingsLeft === 0 || !hasWorkLeft()) break;
    standingBack.delete(id);
    takeTurn(id, time, fullTurn());
  }
  // However far the last obligations overshot, the requests keep their half.
  work.used = Math.min(work.used, Math.floor(limits.block_work / 2));
}
