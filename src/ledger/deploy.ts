import { contractId } from '../protocol/requests/contract.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Actions } from '../protocol/requests/request.js';
import { STATE_KEYS, type ContractRecord } from '../protocol/state/state.js';
import { StipulaError } from '../protocol/errors.js';
import type { BlockContext } from './context.js';
import type { Draft } from './draft.js';
import { tooNewFor } from './too-new.js';

/** Deploying what is there already succeeds and changes nothing. */
export function deploy(draft: Draft, context: BlockContext, requestId: Hash, action: Actions['deploy']): Hash {
  const { deployer, code, metadata } = action;
  const id = contractId(code);
  if (draft.get(STATE_KEYS.contract(id)) !== undefined) return id;
  const refusal = tooNewFor(context.rules, code.bytecode);
  // Nodes of release 1 share these blocks. They find such bytecode invalid, and count no work for it.
  if (refusal) throw context.unsigned ? refusal : new StipulaError('INVALID_BYTECODE', refusal.message);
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
