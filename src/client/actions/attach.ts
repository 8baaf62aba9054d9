import type { AssetView } from '../../shapes/views.js';
import { codeAlone } from '../../protocol/requests/contract.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Actions, Envelope } from '../../protocol/requests/request.js';
import type { AssetKind } from '../../protocol/values/value.js';
import type { AssetProofs } from '../proofs/asset-proofs.js';
import type { Connection } from '../connection/connection.js';
import { RefusedError } from '../errors.js';
import type { Attachments, RequestFile } from '../request-file.js';
import { getContract, getInstance } from './queries.js';

/**
 * Fetches what `describeRequest` needs for an agreement or a call, in place of whatever was attached. Other requests
 * need nothing.
 *
 * @example
 * const facts = await describeRequest(await client.attach({ message, signatures }));
 */
export async function attach(connection: Connection, { message, signatures }: Envelope): Promise<RequestFile> {
  const { agreement, call } = message;
  const attachments = agreement ? await forAgreement(connection, agreement) : call && (await forCall(connection, call));
  if (!attachments) return { message, signatures };
  const isThisChain = message.chain_id === connection.seen.chainId;
  const asset_proofs = isThisChain ? await proofsOf(connection, attachments.asset_kinds ?? []) : undefined;
  return { message, signatures, attachments: { ...attachments, ...(asset_proofs && { asset_proofs }) } };
}

/** A request can be signed without them. Its description then says that the issuers are not known. */
async function proofsOf(connection: Connection, kinds: AssetKind[]): Promise<AssetProofs | undefined> {
  if (kinds.length === 0) return undefined;
  const { proveAssets } = await import('../proofs/asset-proofs.js');
  const symbols = kinds.map(({ symbol }) => symbol);
  try {
    return (await proveAssets(connection, symbols)).proofs;
  } catch (error) {
    if (error instanceof StipulaError) return undefined;
    throw error;
  }
}

/** This also refuses a draft whose assets are wrong, before anyone is asked to sign it. */
async function forAgreement(
  connection: Connection,
  { contract_id, assets }: Actions['agreement'],
): Promise<Attachments> {
  const [contract, { loadProgram }, { symbolsOfGroups }] = await Promise.all([
    getContract(connection, contract_id),
    import('../../svm/load/loader.js'),
    import('../../ledger/asset-groups.js'),
  ]);
  const asset_kinds: AssetKind[] = [];
  for (const symbol of new Set(symbolsOfGroups(loadProgram(contract.bytecode).assetGroups, assets))) {
    const { decimals } = await connection.ask<AssetView>(`/v1/assets/${encodeURIComponent(symbol)}`);
    asset_kinds.push({ symbol, decimals });
  }
  return { contract: codeAlone(contract), asset_kinds };
}

async function forCall(connection: Connection, { contract_instance_id: id }: Actions['call']): Promise<Attachments> {
  const instance = await getInstance(connection, id);
  const kinds = new Map(Object.values(instance.asset_kinds).map((kind) => [kind.symbol, kind]));
  const [contract, agreement] = await Promise.all([
    getContract(connection, instance.contract_id),
    connection.ask<Envelope>(`/v1/requests/${id}/signed`).catch((error: unknown) => {
      // A node that began from a snapshot may not have it. The call can be signed all the same.
      if (!(error instanceof RefusedError)) throw error;
    }),
  ]);
  return { contract: codeAlone(contract), asset_kinds: [...kinds.values()], agreement: agreement?.message };
}
