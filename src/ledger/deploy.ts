import { contractId } from '../protocol/requests/contract.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Actions } from '../protocol/requests/request.js';
import { STATE_KEYS, type ContractRecord } from '../protocol/state/state.js';
import type { BlockContext } from './context.js';
import type { Draft } from './draft.js';

/** Deploying what is there already succeeds and changes nothing. */
export function deploy(draft: Draft, context: BlockContext, requestId: Hash, action: Actions['deploy']): Hash {
  const { deployer, code, metadata } = action;
  const id = contractId(code);
  if (draft.get(STATE_KEYS.contract(id)) !== undefined) return id;
  const record: ContractRecord = {
    deployer,
    metadata,
    request_id: requestId,
    height: context.height,
    time: context.time,
  };
  draft.put(STATE_KEYS.contract(id), record);
  draft.put(STATE_KEYS.code(id), code);
  // Throws for bytecode that does not verify.
  if (context.rules.capsContracts) context.work.loadCapped(draft, id);
  else context.work.load(draft, id);
  return id;
}
