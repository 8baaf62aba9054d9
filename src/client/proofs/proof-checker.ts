// This folder checks answers from the chain id alone: id, genesis, changes of validators, certificate, Merkle proof.
// Promises: a node whose proof fails inside `vouch` is passed over, and the height that it claimed is forgotten.
// Relies on: under a third of the validators being dishonest. A proof does not show that its block is the latest.
import { genesisState } from '../../ledger/genesis-state.js';
import { MemoryState } from '../../ledger/memory-state.js';
import { accountView } from '../../ledger/views/account.js';
import type { AccountProof, ReceiptProof } from '../../shapes/proofs.js';
import type { AccountView, AtHeight, Page } from '../../shapes/views.js';
import type { Address } from '../../protocol/keys/address.js';
import { blockHash, validatorsHash, type CertifiedHeader, type ValidatorChange } from '../../protocol/blocks/block.js';
import { checkCertifiedHeader, followValidatorChanges, type Trust } from '../../protocol/blocks/certificates.js';
import { encodeEntry, type Receipt } from '../../protocol/blocks/entries.js';
import { protocolError } from '../../protocol/error-codes.js';
import { chainIdOf, type Genesis } from '../../protocol/blocks/genesis.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { verifySignature } from '../../protocol/keys/keys.js';
import { isInList } from '../../protocol/encoding/merkle-list.js';
import { checkStateProof, checkValueProof } from '../../protocol/state/state-proof.js';
import { STATE_KEYS, type StateWrites } from '../../protocol/state/state.js';
import type { NodeLink } from '../connection/node-link.js';
import type { SeenChain } from '../connection/seen-chain.js';

const HEADERS_REMEMBERED = 256;

const falseProof = (message: string): Error => protocolError('INVALID_PROOF', message);

export class ProofChecker {
  private knownGenesis: Genesis | undefined;
  /** Those that have been checked, oldest first. */
  private changes: readonly ValidatorChange[] = [];
  private readonly certified = new Set<Hash>();

  constructor(private readonly seen: SeenChain) {}

  async genesis(node: NodeLink): Promise<Genesis> {
    if (this.knownGenesis) return this.knownGenesis;
    const genesis = await node.ask<Genesis>('/v1/genesis', { anyHeight: true });
    return node.vouch(() => {
      if (chainIdOf(genesis) !== this.seen.chainId) throw falseProof("Its genesis is not this chain's.");
      return (this.knownGenesis = genesis);
    });
  }

  /** For a request of which this node has given a receipt. An error's message is not covered by the proof. */
  receipt(node: NodeLink, id: Hash): Promise<Receipt> {
    return node.vouch(async () => {
      const answer = await node.ask<ReceiptProof>(`/v1/proofs/receipts/${id}`, { anyHeight: true });
      const { receipt, header, proof } = answer;
      if (receipt.request_id !== id || !isInList(header.receipts_root, encodeEntry(receipt).hash, proof)) {
        throw falseProof(`The receipt of ${id} is not in block ${header.height}.`);
      }
      await this.header(node, answer);
      const { error } = receipt;
      return error ? { ...receipt, error: { code: error.code, message: `${error.message}` } } : receipt;
    });
  }

  async account(node: NodeLink, address: Address): Promise<AtHeight<AccountView>> {
    const floor = this.seen.height;
    const answer = await node.ask<AccountProof>(`/v1/proofs/accounts/${address}`);
    return node.vouch(async () => {
      const { certified } = answer;
      const height = certified?.header.height ?? 0;
      if (height < Math.max(floor, this.seen.storedHeight)) throw falseProof(`It proves the old height ${height}.`);
      if (certified) await this.header(node, certified);
      const state = new MemoryState();
      state.apply(
        certified
          ? provenHoldings(certified.header.state_hash, address, answer)
          : genesisState(await this.genesis(node)),
      );
      return { ...accountView(state, address), height };
    });
  }

  /** Call it inside `vouch`. */
  async header(node: NodeLink, certified: CertifiedHeader): Promise<void> {
    const { header } = certified;
    const hash = blockHash(header);
    if (this.certified.has(hash)) return;
    const genesis = await this.genesis(node);
    const signers = (): Trust =>
      this.trustAfter(
        genesis,
        this.changes.findLast((change) => change.header.height < header.height),
      );
    while (validatorsHash(signers().validators) !== header.validators_hash) {
      if (!(await this.learnChanges(node, genesis))) break;
    }
    checkCertifiedHeader(signers(), certified);
    if (this.certified.size >= HEADERS_REMEMBERED) this.certified.clear();
    this.certified.add(hash);
    this.seen.prove(header.height);
  }

  /** Whether the node had any that were new. */
  private async learnChanges(node: NodeLink, genesis: Genesis): Promise<boolean> {
    const known = this.changes;
    const cursor = known.at(-1)?.header.height ?? 0;
    const question = { query: { cursor }, anyHeight: true };
    const { items } = await node.ask<Page<ValidatorChange>>('/v1/proofs/validators', question);
    followValidatorChanges(this.trustAfter(genesis, known.at(-1)), items);
    if (items.some(({ header }) => header.height <= cursor)) throw falseProof('It repeats a change of validators.');
    if (known.length + items.length > this.changes.length) this.changes = [...known, ...items];
    return items.length > 0;
  }

  private trustAfter(genesis: Genesis, change: ValidatorChange | undefined): Trust {
    return { chainId: this.seen.chainId ?? '', validators: (change ?? genesis).validators, verify: verifySignature };
  }
}

/** The part of the state that an account's view reads. */
function provenHoldings(stateHash: Hash, owner: Address, { seals, assets }: AccountProof): StateWrites {
  const state: StateWrites = new Map();
  let after: string | undefined;
  let isComplete = false;
  for (const proof of seals) {
    const { values, complete } = checkStateProof(stateHash, { prefix: STATE_KEYS.seal(owner, ''), after }, proof);
    for (const [key, value] of values) state.set((after = key), value);
    isComplete = complete;
  }
  if (!isComplete) throw falseProof(`It leaves out some seals of ${owner}.`);
  for (const { symbol, proof } of assets) {
    const key = STATE_KEYS.asset(symbol);
    state.set(key, checkValueProof(stateHash, key, proof) ?? null);
  }
  return state;
}
