// This folder gets an answer from one of a client's nodes.
// Promises: a NodeFault passes the job to the next node, and any other error ends it. No other chain's answer is taken.
// Relies on: every job being safe to repeat. Without `chainId`, the first node to answer says which chain this is.
import type { Hash } from '../../protocol/encoding/hash.js';
import { backoffMs, pause } from './backoff.js';
import { invalidOption, ProxyUnavailable, RefusedError, UnavailableError } from '../errors.js';
import { NodeFault } from './node-fault.js';
import { NodeLink, type Patience, type Question } from './node-link.js';
import { nodeAt, readNodeUrl, whyNotNodeUrl, type NodeAddress } from './node-url.js';
import type { ProofChecker } from '../proofs/proof-checker.js';
import { SealReservations } from '../seal-reservations.js';
import { SeenChain, type HeightStore } from './seen-chain.js';

export interface ClientOptions {
  /**
   * The URLs of one or more nodes of one chain. The client stays with a node until it fails, then takes the next. A URL
   * may hold a login for a proxy, as in `https://user:password@node.example`.
   */
  nodes: string | readonly string[];
  /** Without it, the client trusts the first node that answers to say which chain this is. */
  chainId?: Hash;
  /** How long to wait for an answer or a receipt. The default is 30 seconds. */
  timeoutMs?: number;
  /** Whether receipts and balances are checked against the validators' certificates. The default is true. */
  verify?: boolean;
  /** Lets a later client refuse state that is older than what was proved to this one. */
  heightStore?: HeightStore;
}

export interface Persistence {
  timeoutMs?: number;
  /** Whether to go on although every node seems to be down. */
  insist?: () => boolean;
  signal?: AbortSignal;
}

const DEFAULT_TIMEOUT_MS = 30_000;
/** Timers overflow a little above this. */
const LONGEST_TIMEOUT_MS = 2_000_000_000;
const ROUNDS_WHILE_ALL_ARE_DOWN = 3;
/** How long a node may hold an answer back when there is another to turn to, and when there is none. */
const WAIT_MS = { several: 2_000, alone: 20_000 };
const GRACE_MS = 2_000;

/** All that the actions of one client share. */
export class Connection {
  readonly seen: SeenChain;
  readonly verifies: boolean;
  readonly timeoutMs: number;
  readonly reservations = new SealReservations();
  private readonly nodes: NodeAddress[];
  private preferred = 0;
  private checker: Promise<ProofChecker> | undefined;

  constructor({ nodes, chainId, timeoutMs = DEFAULT_TIMEOUT_MS, verify = true, heightStore }: ClientOptions) {
    this.nodes = [...new Set([nodes].flat().map(nodeUrl))].map(nodeAt);
    if (this.nodes.length === 0) throw invalidOption('Give the URL of at least one node.');
    this.seen = new SeenChain(chainId, heightStore);
    this.verifies = verify;
    this.timeoutMs = timeoutMs;
  }

  /** Loaded when it is first needed, with the curves and schemas that it rests on. */
  proofs(): Promise<ProofChecker> {
    return (this.checker ??= import('../proofs/proof-checker.js').then(
      ({ ProofChecker }) => new ProofChecker(this.seen),
    ));
  }

  ask<Answer>(path: string, question?: Question): Promise<Answer> {
    return this.withAnyNode((node) => node.ask<Answer>(path, question));
  }

  /** Gives the nodes a turn each, round after round, until one does the job. The job must be safe to repeat. */
  async withAnyNode<Result>(job: (node: NodeLink) => Promise<Result>, options: Persistence = {}): Promise<Result> {
    const { timeoutMs = this.timeoutMs, insist, signal } = options;
    const deadline = performance.now() + Math.min(timeoutMs, LONGEST_TIMEOUT_MS);
    const faults = new Map<NodeAddress, NodeFault>();
    const isOver = (): boolean => performance.now() >= deadline || signal?.aborted === true;
    for (let round = 0; ; round++) {
      for (const node of [...this.nodes.slice(this.preferred), ...this.nodes.slice(0, this.preferred)]) {
        const last = faults.get(node);
        if (last && (last.kind === 'unfit' || last.notBefore > performance.now())) continue;
        try {
          return await job(new NodeLink(node, this.seen, this.patience(round, deadline)));
        } catch (error) {
          if (!(error instanceof NodeFault)) throw error;
          faults.set(node, error);
          this.turnFrom(node.url);
        }
        if (isOver()) throw givingUp([...faults.values()]);
      }
      // A node that asks for more time than there is will not be asked again.
      const hopeful = [...faults.values()].filter(({ kind, notBefore }) => kind !== 'unfit' && notBefore < deadline);
      const isPatient = round + 1 < ROUNDS_WHILE_ALL_ARE_DOWN || insist?.() === true;
      if (!hopeful.some(({ kind }) => kind === 'busy' || isPatient)) throw givingUp([...faults.values()]);
      const earliest = Math.max(performance.now(), Math.min(...hopeful.map(({ notBefore }) => notBefore)));
      await pause(Math.min(earliest + backoffMs(round), deadline) - performance.now(), signal);
      if (signal?.aborted) throw givingUp([...faults.values()]);
    }
  }

  turnFrom(url: string): void {
    if (this.nodes[this.preferred]?.url === url) this.preferred = (this.preferred + 1) % this.nodes.length;
  }

  /** Each round is more patient, so that nodes which are all slow are still heard. */
  private patience(round: number, deadline: number): Patience {
    const leftMs = Math.max(0, Math.ceil(deadline - performance.now()));
    const isAlone = this.nodes.length === 1;
    const waitMs = Math.min(leftMs, isAlone ? WAIT_MS.alone : WAIT_MS.several);
    const graceMs = isAlone ? DEFAULT_TIMEOUT_MS : GRACE_MS * (round + 1);
    const bodyMs = leftMs + GRACE_MS;
    const turnEnd = Math.min(deadline, isAlone ? Infinity : performance.now() + waitMs + graceMs);
    return { waitMs, answerMs: Math.min(bodyMs, waitMs + graceMs), bodyMs, turnEnd };
  }
}

function nodeUrl(text: string): string {
  const url = readNodeUrl(text);
  if (url) return url;
  throw invalidOption(whyNotNodeUrl(text));
}

/** A node that answered says more than one that did not, so its code is the error's. */
function givingUp(faults: NodeFault[]): Error {
  const sorted = faults.toSorted((a, b) => Number(a.kind === 'down') - Number(b.kind === 'down'));
  const code = sorted[0]?.code ?? 'NODE_UNREACHABLE';
  const message = [...new Set(sorted.map((fault) => fault.message))].join(' ');
  if (faults.some((fault) => fault.code === code && fault.facts.isFromProxy)) {
    return new ProxyUnavailable(code, message);
  }
  const isVerdict = faults.every((fault) => fault.code === 'WRONG_CHAIN' || fault.code === 'HISTORY_UNAVAILABLE');
  return isVerdict ? new RefusedError(code, message) : new UnavailableError(code, message);
}
