// Who issued the assets of a request, where its file does not prove it.
import { lookUpOrigin, type AssetOrigin } from '../../client/describe/asset-origin.js';
import type { RequestFacts } from '../../client/describe/request-facts.js';
import type { Client } from '../../client/interface.js';
import type { InstanceView } from '../../shapes/views.js';
import type { Message } from '../../protocol/requests/request.js';
import { doWithout } from '../session/session.js';

export function originsOfInstance(client: Client, { asset_kinds }: InstanceView): Promise<AssetOrigin[]> {
  const symbols = new Set(Object.values(asset_kinds).map(({ symbol }) => symbol));
  return Promise.all([...symbols].map((symbol) => lookUpOrigin(client, symbol)));
}

/** Asks a node only if something is lacking, and only one of the request's own chain: another has its own CHF. */
export async function withOrigins(client: Client, { call }: Message, facts: RequestFacts): Promise<RequestFacts> {
  const known = facts.asset_origins;
  const lacksSymbols = call !== undefined && known.length === 0 && facts.contract?.verdict !== 'matches';
  if (!lacksSymbols && known.every(({ issuer }) => issuer !== null)) return facts;
  if ((await client.status().catch(doWithout))?.chain_id !== facts.chain_id) return facts;
  const instance = lacksSymbols ? await client.instance(call.contract_instance_id).catch(doWithout) : undefined;
  const asset_origins = instance
    ? await originsOfInstance(client, instance)
    : await Promise.all(known.map(async (each) => (each.issuer === null ? lookUpOrigin(client, each.symbol) : each)));
  return { ...facts, asset_origins };
}
