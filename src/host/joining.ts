// Which chain a starting node is on, and where its first peers are.
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { NodeFault } from '../client/connection/node-fault.js';
import { nodeAt } from '../client/connection/node-url.js';
import { isLoopback, isMultiaddr, placeOf } from '../network/addresses.js';
import { networkError } from '../network/error-codes.js';
import { fetchGenesis } from '../network/genesis-exchange.js';
import { PEER_LIMITS } from '../network/limits.js';
import type { Log } from '../node/ports.js';
import { protocolError } from '../protocol/error-codes.js';
import { messageOf, StipulaError } from '../protocol/errors.js';
import { chainIdOf, readGenesis, type Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { operatorError } from './error-codes.js';
import { getJson } from './http-json.js';
import type { Settings } from './settings.js';

/** Someone's word on which chain this is. `source` begins a sentence. */
export interface Claim {
  source: string;
  chainId: Hash;
  genesis?: Genesis;
}

interface Contact extends Claim {
  addresses: string[];
}

/** A node that has a chain already starts without its peers. One that has none waits this long for the first. */
const PATIENCE_MS = { withChain: 3_000, withoutChain: 10_000 } as const;
const RETRY_MS = 500;

export function claimOf(source: string, genesis: Genesis | undefined): Claim[] {
  return genesis ? [{ source, genesis, chainId: chainIdOf(genesis) }] : [];
}

/** Returns `join` as multiaddrs. Throws WRONG_CHAIN unless the claims and all new peers agree. */
export async function settleChain(
  claims: Claim[],
  { join = [] }: Settings,
  saved: Settings,
  log: Log,
): Promise<{ genesis: Genesis; join: string[] }> {
  agreedGenesis(claims);
  const hasChain = claims.some(({ genesis }) => genesis);
  const isSettled = (peer: string): boolean => hasChain && isMultiaddr(peer) && (saved.join ?? []).includes(peer);
  const asked = join.filter((peer) => !isSettled(peer));
  const { contacts, failures } = await contactAll(asked, hasChain);
  const genesis = agreedGenesis([...claims, ...contacts]);
  if (!genesis) {
    const advice = 'Give --genesis FILE to found a network, or --join with the address of one of its nodes.';
    throw failures[0] ?? operatorError('NO_CHAIN', `The folder holds no chain yet. ${advice}`);
  }
  for (const failure of failures) log.warn({}, messageOf(failure));
  // A URL that does not answer now may have answered at an earlier start.
  const earlier = failures.length > 0 ? (saved.join ?? []) : [];
  const addresses = [...join, ...contacts.flatMap((contact) => contact.addresses), ...earlier].filter(isMultiaddr);
  return { genesis, join: [...new Set(addresses)] };
}

function agreedGenesis([first, ...others]: Claim[]): Genesis | undefined {
  const dissent = others.find(({ chainId }) => chainId !== first?.chainId);
  if (first && dissent) {
    const other = dissent.source.replace(/^The/, 'the');
    const message = `${first.source} is for chain ${first.chainId}, but ${other} is for another chain, ${dissent.chainId}.`;
    throw protocolError(
      'WRONG_CHAIN',
      `${message} Nothing was changed. Correct the one that is wrong; each chain needs a folder of its own.`,
    );
  }
  return first?.genesis ?? others.find(({ genesis }) => genesis)?.genesis;
}

async function contactAll(peers: string[], hasChain: boolean): Promise<{ contacts: Contact[]; failures: Error[] }> {
  const patienceMs = hasChain ? PATIENCE_MS.withChain : PATIENCE_MS.withoutChain;
  const deadline = performance.now() + patienceMs;
  for (;;) {
    const results = await Promise.allSettled(peers.map((peer) => contact(peer, patienceMs)));
    const contacts = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
    const failures = results.flatMap((result) => (result.status === 'rejected' ? [result.reason as Error] : []));
    const refusal = failures.find((error) => !(error instanceof StipulaError) || error.code !== 'PEER_UNREACHABLE');
    if (refusal) throw refusal;
    const isHopeless = failures.every(({ cause }) => cause instanceof NodeFault && cause.kind === 'unfit');
    const isOver = hasChain || contacts.length > 0 || isHopeless || performance.now() > deadline;
    if (isOver) return { contacts, failures };
    await sleep(RETRY_MS);
  }
}

async function contact(peer: string, timeoutMs: number): Promise<Contact> {
  const { genesis, addresses } = isMultiaddr(peer)
    ? { genesis: await fetchGenesis(peer, timeoutMs), addresses: [peer] }
    : await askOverHttp(peer, timeoutMs);
  return {
    source: `The peer at ${isMultiaddr(peer) ? peer : nodeAt(peer).url}`,
    chainId: chainIdOf(genesis),
    genesis,
    addresses,
  };
}

async function askOverHttp(node: string, timeoutMs: number): Promise<{ genesis: Genesis; addresses: string[] }> {
  const { url } = nodeAt(node);
  const { hostname } = new URL(url);
  const [p2p, genesis] = await Promise.all([
    getJson(node, '/v1/status', timeoutMs).then((status) => z.object({ p2p: z.array(z.string()) }).parse(status).p2p),
    getJson(node, '/v1/genesis', timeoutMs),
  ]).catch((error: unknown) => {
    throw unreachable(url, error);
  });
  const isNear = /^(127\.[\d.]+|localhost|\[::1\])$/.test(hostname);
  const addresses = p2p.filter((address) => isMultiaddr(address) && (isNear || !isLoopback(address)));
  if (addresses.length === 0) {
    const message = `The node at ${url} takes peers from its own machine only. Its operator can change that with --listen.`;
    throw networkError('INVALID_PEER_ADDRESS', message);
  }
  return { genesis: readGenesis(genesis), addresses: addresses.slice(0, PEER_LIMITS.addressesPerPeer) };
}

function unreachable(url: string, error: unknown): Error {
  if (error instanceof NodeFault && error.kind !== 'down' && error.code !== 'BAD_ANSWER') {
    return Object.assign(networkError('PEER_UNREACHABLE', error.message), { cause: error });
  }
  const { hostname, port } = new URL(url);
  const place = placeOf(hostname.replace(/^\[|\]$/g, ''), Number(port));
  const hint = port ? ` If that is its port for peers, give --join ${place}` : '';
  return networkError('PEER_UNREACHABLE', `No Stipula node answers at ${url}. See that it is running.${hint}`);
}
