// The reads whose answers can be checked. The others are one line each in the client.
import type { AccountView, AssetView, AtHeight, ContractView, InstanceView } from '../../shapes/views.js';
import { keyHashOf, type Address } from '../../protocol/keys/address.js';
import { contractId } from '../../protocol/requests/contract.js';
import { protocolError } from '../../protocol/error-codes.js';
import { invariant, quote } from '../../protocol/errors.js';
import type { Genesis } from '../../protocol/blocks/genesis.js';
import type { Connection } from '../connection/connection.js';
import { invalidOption } from '../errors.js';

/** An id or a prefix of one, as it may stand in a path. */
export function idInPath(id: string): string {
  if (typeof id === 'string' && /^[0-9a-f]{4,64}$/i.test(id)) return id.toLowerCase();
  throw invalidOption(`${quote(String(id))} is not an id, which is 64 hex digits or at least the first 4 of them.`);
}

export function checkIdentity(id: string, asked: string): void {
  if (!id.startsWith(idInPath(asked))) throw protocolError('INVALID_PROOF', `It gave ${quote(id)} for ${asked}.`);
}

export async function getGenesis(connection: Connection): Promise<Genesis> {
  const proofs = await connection.proofs();
  return structuredClone(await connection.withAnyNode((node) => proofs.genesis(node)));
}

export async function getAccount(connection: Connection, address: Address): Promise<AtHeight<AccountView>> {
  if (!connection.verifies) return getUnprovenAccount(connection, address);
  keyHashOf(address);
  const proofs = await connection.proofs();
  return connection.withAnyNode((node) => proofs.account(node, address));
}

/** Enough for picking seals: the ledger refuses any that a node made up. */
export async function getUnprovenAccount(connection: Connection, address: Address): Promise<AtHeight<AccountView>> {
  keyHashOf(address);
  return connection.ask(`/v1/accounts/${address}`);
}

/** The plain question comes first, because its refusal names the asset that may have been meant. */
export async function getAsset(connection: Connection, symbol: string): Promise<AtHeight<AssetView>> {
  const claimed = await connection.ask<AtHeight<AssetView>>(`/v1/assets/${encodeURIComponent(symbol)}`);
  if (!connection.verifies) return claimed;
  const { proveAssets } = await import('../proofs/asset-proofs.js');
  const [proved] = (await proveAssets(connection, [symbol])).views;
  invariant(proved, 'each symbol has its view');
  return proved;
}

/** The id is the hash of the code, so no node can give other code for it. */
export function getContract(connection: Connection, id: string): Promise<AtHeight<ContractView>> {
  return connection.withAnyNode(async (node) => {
    const contract = await node.ask<AtHeight<ContractView>>(`/v1/contracts/${idInPath(id)}`);
    return node.vouch(() => {
      checkIdentity(contract.contract_id, id);
      if (contractId(contract) === contract.contract_id) return contract;
      throw protocolError('INVALID_PROOF', `The code that it gave is not that of contract ${contract.contract_id}.`);
    });
  });
}

export function getInstance(connection: Connection, id: string): Promise<AtHeight<InstanceView>> {
  return connection.withAnyNode(async (node) => {
    const instance = await node.ask<AtHeight<InstanceView>>(`/v1/instances/${idInPath(id)}`);
    await node.vouch(() => checkIdentity(instance.instance_id, id));
    return instance;
  });
}
