// Proves who issued an asset from the chain's id alone, so that a request file can carry the proof to a party with no node.
import * as z from 'zod';
import { genesisState } from '../../ledger/genesis-state.js';
import { assetView } from '../../ledger/views/asset.js';
import type { AssetView, AtHeight, Page } from '../../shapes/views.js';
import { certifiedHeaderSchema, validatorChangeSchema } from '../../protocol/blocks/block-schema.js';
import { validatorsHash, type CertifiedHeader, type ValidatorChange } from '../../protocol/blocks/block.js';
import { checkCertifiedHeader, followValidatorChanges, type Trust } from '../../protocol/blocks/certificates.js';
import { protocolError } from '../../protocol/error-codes.js';
import { chainIdOf, genesisSchema, type Genesis } from '../../protocol/blocks/genesis.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { verifySignature } from '../../protocol/keys/keys.js';
import { parseWith, symbolSchema } from '../../protocol/encoding/schemas.js';
import { checkValueProof, type StateProof } from '../../protocol/state/state-proof.js';
import { STATE_KEYS } from '../../protocol/state/state.js';
import type { Connection } from '../connection/connection.js';
import type { NodeLink } from '../connection/node-link.js';

interface AssetProof {
  symbol: string;
  /** Null before the first block, when the genesis is the whole state. */
  certified: CertifiedHeader | null;
  proof: StateProof;
}

export interface AssetProofs {
  genesis: Genesis;
  validator_changes: ValidatorChange[];
  assets: AssetProof[];
}

const proofsSchema = z.object({
  genesis: genesisSchema,
  validator_changes: z.array(validatorChangeSchema),
  assets: z.array(
    z.object({
      symbol: symbolSchema,
      certified: certifiedHeaderSchema.nullable(),
      proof: z.object({ pages: z.array(z.string()), values: z.array(z.string()) }),
    }),
  ),
});

const falseProof = (message: string): Error => protocolError('INVALID_PROOF', message);

/** Takes a stranger's data. Throws unless all of it holds, and gives each asset as it was at its block. */
export function checkAssetProofs(given: unknown, chainId: Hash): AtHeight<AssetView>[] {
  const { genesis, validator_changes, assets } = parseWith(proofsSchema, given, 'INVALID_PROOF', 'The proof');
  if (chainIdOf(genesis) !== chainId) throw falseProof("Its genesis is not this chain's.");
  const founders = { chainId, validators: genesis.validators, verify: verifySignature };
  return assets.map(({ symbol, certified, proof }) => {
    const key = STATE_KEYS.asset(symbol);
    const height = certified?.header.height ?? 0;
    const earlier = validator_changes.filter(({ header }) => header.height < height);
    if (certified) checkCertifiedHeader(followValidatorChanges(founders, earlier), certified);
    const record = certified
      ? checkValueProof(certified.header.state_hash, key, proof)
      : genesisState(genesis).get(key);
    return { ...assetView({ get: () => record ?? undefined }, symbol), height };
  });
}

/** For assets that are known to exist. A node whose proof does not hold is passed over. */
export async function proveAssets(
  connection: Connection,
  symbols: readonly string[],
): Promise<{ proofs: AssetProofs; views: AtHeight<AssetView>[] }> {
  const checker = await connection.proofs();
  return connection.withAnyNode(async (node) => {
    const floor = connection.seen.height;
    const genesis = await checker.genesis(node);
    const assets: AssetProof[] = [];
    for (const symbol of symbols) {
      const query = { key: STATE_KEYS.asset(symbol) };
      const { certified, proof } = await node.ask<AssetProof>('/v1/proofs/state', { query });
      assets.push({ symbol, certified, proof });
    }
    return node.vouch(async () => {
      const founders = validatorsHash(genesis.validators);
      const isByFounders = assets.every(({ certified }) => !certified || certified.header.validators_hash === founders);
      const validator_changes = isByFounders ? [] : await changesOfValidators(node, genesis);
      const proofs = structuredClone({ genesis, validator_changes, assets });
      const views = checkAssetProofs(proofs, chainIdOf(genesis));
      for (const { height } of views) {
        if (height < floor) throw falseProof(`It proves the old height ${height}.`);
        connection.seen.prove(height);
      }
      return { proofs, views };
    });
  });
}

/** Each page is checked as it comes, so a node cannot keep this going with pages of its own making. */
async function changesOfValidators(node: NodeLink, genesis: Genesis): Promise<ValidatorChange[]> {
  const changes: ValidatorChange[] = [];
  let trust: Trust = { chainId: chainIdOf(genesis), validators: genesis.validators, verify: verifySignature };
  for (;;) {
    const cursor = changes.at(-1)?.header.height ?? 0;
    const question = { query: { cursor }, anyHeight: true };
    const { items, next } = await node.ask<Page<ValidatorChange>>('/v1/proofs/validators', question);
    if (items.some(({ header }) => header.height <= cursor)) throw falseProof('It repeats a change of validators.');
    trust = followValidatorChanges(trust, items);
    changes.push(...items);
    if (next === null || items.length === 0) return changes;
  }
}
