import type { Hash } from '../../protocol/encoding/hash.js';
import { readCode, readContract, type Readable } from '../records.js';
import type { ContractSummary, ContractView } from '../../shapes/views.js';

export function contractSummary(state: Readable, id: Hash): ContractSummary {
  const { deployer, metadata = {}, height, time, request_id } = readContract(state, id);
  return { contract_id: id, name: metadata.name ?? null, metadata, deployer, deployed: { height, time, request_id } };
}

export function contractView(state: Readable, id: Hash): ContractView {
  return { ...contractSummary(state, id), ...readCode(state, id) };
}
