// The requests that change the chain itself: its validators, members and rules.
import { addressOf, type Address } from '../protocol/keys/address.js';
import { quorumOf } from '../protocol/blocks/block.js';
import { isDevelopmentAddress } from '../protocol/keys/development-keys.js';
import { quote } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import type { Actions, Request } from '../protocol/requests/request.js';
import type { Validator } from '../protocol/encoding/schemas.js';
import { STATE_KEYS } from '../protocol/state/state.js';
import type { BlockContext } from './context.js';
import type { Draft } from './draft.js';
import { ledgerError } from './error-codes.js';
import { findMember, readChain, readValidators, type Readable } from './records.js';

export function checkQuorum(state: Readable, { signatures }: Request): void {
  const validators = readValidators(state);
  const signed = new Set(signatures.map(({ public_key }) => public_key));
  const absent = validators.filter(({ public_key }) => !signed.has(public_key));
  const [count, quorum] = [validators.length - absent.length, quorumOf(validators.length)];
  if (count < quorum) {
    const names = absent.map(({ name }) => quote(name)).join(', ');
    throw ledgerError('NO_QUORUM', `It takes ${quorum} validators to sign this, and ${count} did. Not yet: ${names}.`);
  }
}

/** New validators sign from the next block on. */
export function govern(draft: Draft, block: BlockContext, request: Request, action: Actions['governance']): void {
  // An earlier request in this block may have changed who counts.
  if (!block.unsigned) checkQuorum(draft, request);
  const { add_validators = [], remove_validators = [], add_members = [], remove_members = [], upgrade } = action;
  const changes = add_validators.length + remove_validators.length + add_members.length + remove_members.length;
  if (changes === 0 && !upgrade) throw invalid('The request changes nothing.');

  draft.put(STATE_KEYS.validators, changeValidators(readValidators(draft), remove_validators, add_validators));
  for (const address of remove_members) {
    if (!findMember(draft, address)) throw invalid(`${address} is not a member.`);
    draft.delete(STATE_KEYS.member(address));
  }
  for (const member of add_members) draft.put(STATE_KEYS.member(member.address), member);
  if (upgrade) scheduleUpgrade(draft, block, upgrade);
}

/** The well-known key, if any, to which a governance request would give a say. */
export function wellKnownNewcomer({
  add_validators = [],
  add_members = [],
}: Actions['governance']): Address | undefined {
  const newcomers = [
    ...add_validators.map(({ public_key }) => addressOf(public_key)),
    ...add_members.map(({ address }) => address),
  ];
  return newcomers.find(isDevelopmentAddress);
}

function changeValidators(present: Validator[], removed: string[], added: Validator[]): Validator[] {
  const stranger = removed.find((key) => !present.some(({ public_key }) => public_key === key));
  if (stranger) throw invalid(`${stranger} is not a validator.`);
  const validators = present.filter(({ public_key }) => !removed.includes(public_key));
  for (const newcomer of added) {
    const twin = validators.find(
      ({ name, public_key }) => name === newcomer.name || public_key === newcomer.public_key,
    );
    if (twin)
      throw invalid(`The validator ${quote(twin.name)} already has the name or key of ${quote(newcomer.name)}.`);
    if (validators.push(newcomer) > LIMITS.validators) throw invalid(`At most ${LIMITS.validators} can be validators.`);
  }
  if (validators.length === 0) throw invalid('The last validator cannot be removed.');
  return validators;
}

/** A later request replaces an upgrade that is still ahead; naming the present version calls it off. */
function scheduleUpgrade(
  draft: Draft,
  { height }: BlockContext,
  upgrade: NonNullable<Actions['governance']['upgrade']>,
): void {
  const chain = readChain(draft);
  if (upgrade.height <= height) throw invalid(`Height ${upgrade.height} has passed; this is block ${height}.`);
  if (upgrade.protocol_version < chain.protocol_version) {
    throw invalid(`The chain runs protocol version ${chain.protocol_version}, and cannot go back.`);
  }
  draft.put(STATE_KEYS.chain, {
    ...chain,
    upgrade: upgrade.protocol_version > chain.protocol_version ? upgrade : undefined,
  });
}

function invalid(message: string): Error {
  return ledgerError('INVALID_GOVERNANCE', message);
}
