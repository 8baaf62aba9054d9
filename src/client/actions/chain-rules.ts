// What a chain's protocol version allows. The client refuses by itself, because a node of release 1 would not say why.
// It is loaded only when it is needed, because it brings the schemas with it.
import { tooNewFor } from '../../ledger/too-new.js';
import { PROTOCOL_VERSION } from '../../protocol/blocks/genesis.js';
import { rulesOf, type Rules } from '../../protocol/rules.js';
import type { NodeStatus } from '../../shapes/status.js';
import { RefusedError } from '../errors.js';

/** Of a chain that is newer than this release, the newest that it knows. */
export function rulesIn({ protocol_version }: NodeStatus): Rules {
  return rulesOf(Math.min(protocol_version, PROTOCOL_VERSION));
}

export function checkDeployable(status: NodeStatus, bytecode: string): void {
  const refusal = tooNewFor(rulesIn(status), bytecode);
  if (refusal) throw new RefusedError('PROTOCOL_TOO_OLD', refusal.message);
}
