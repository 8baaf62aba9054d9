import { blockHash, type Block, type Certificate, type Header } from '../../protocol/blocks/block.js';
import { domainHash, type Hash } from '../../protocol/encoding/hash.js';
import { canonicalJson } from '../../protocol/encoding/json.js';
import { listRoot } from '../../protocol/encoding/merkle-list.js';
import type { SigningKey, Verifier } from '../../protocol/keys/signatures.js';
import type { Context } from '../context.js';
import { NODE_LIMITS } from '../limits.js';
import { invalidMessage, type MessageOf } from '../peers/wire.js';

export type ProposalMessage = MessageOf<'proposal'>;

/** The signature covers the prevotes too, so that a relay cannot spoil a proposal. */
function hashToSign(chainId: Hash, round: number, header: Header, prevotes: Certificate | null): Hash {
  return domainHash('proposal', [chainId, round, blockHash(header), canonicalJson(prevotes)].join('\n'));
}

export function signProposal(
  key: SigningKey,
  { header, requests }: Block,
  round: number,
  prevotes: Certificate | null,
): ProposalMessage {
  const bytes = requests.reduce((sum, request) => sum + request.bytes, 0);
  return {
    type: 'proposal',
    round,
    header,
    hashes: requests.map(({ envelopeHash }) => envelopeHash),
    prevotes,
    public_key: key.publicKey,
    signature: key.sign(hashToSign(header.chain_id, round, header, prevotes)),
    lines: bytes <= NODE_LIMITS.inlineBytes ? requests.map(({ text }) => text) : [],
  };
}

/** The checks that need no state. Throws INVALID_MESSAGE. */
export function checkProposal(chainId: Hash, verify: Verifier, proposal: ProposalMessage): void {
  const { round, header, hashes, prevotes, public_key, signature, lines = [] } = proposal;
  if (!verify(public_key, hashToSign(chainId, round, header, prevotes), signature)) {
    throw invalidMessage('is a proposal with a false signature');
  }
  const consistent = prevotes
    ? prevotes.height === header.height && prevotes.round < round && prevotes.block_hash === blockHash(header)
    : header.proposer === public_key;
  const inlineLength = lines.reduce((sum, line) => sum + line.length, 0);
  if (!consistent || inlineLength > NODE_LIMITS.inlineBytes || listRoot(hashes) !== header.requests_root) {
    throw invalidMessage('is a proposal that contradicts itself');
  }
}

/** The tolerance counts from the clock and not from the parent, or leaders could walk the time forward step by step. */
export function isTimely({ chain, store }: Context, { time }: Header, arrivalClockMs: number): boolean {
  const toleranceMs = store.genesis.limits.clock_tolerance_ms;
  return time >= chain.timeAt(arrivalClockMs - toleranceMs) && time <= chain.timeAt(arrivalClockMs + toleranceMs);
}
