import { ACTION_NAMES } from './action-names.js';
import { addressOf, type Address } from '../keys/address.js';
import { invariant } from '../errors.js';
import { domainHash, type Hash } from '../encoding/hash.js';
import { canonicalJson } from '../encoding/json.js';
import type { Actions, Message } from './request-schema.js';
import { inKeyOrder, type KeySignature, type SigningKey } from '../keys/signatures.js';

export type { Actions, Message };
export type ActionName = keyof Actions;

/** One action under its name, as in `{ call: {...} }`. */
export type Action = { [Name in ActionName]: Pick<Actions, Name> }[ActionName];

export interface Envelope {
  message: Message;
  signatures: KeySignature[];
}

/** A request of a valid shape, with all that is derived from it computed once. */
export interface Request extends Envelope {
  /** Covers the message alone. */
  id: Hash;
  /** Covers the signatures too. Blocks commit to this. */
  envelopeHash: Hash;
  /** The envelope in canonical JSON, on one line: the form in which it travels and is stored. */
  text: string;
  bytes: number;
  action: ActionName;
  /** The addresses of the keys in `signatures`, in the same order. */
  signers: Address[];
}

function actionOf(message: Message): ActionName {
  const action = ACTION_NAMES.find((name) => message[name] !== undefined);
  invariant(action, 'a message has an action');
  return action;
}

export function requestId(message: Message): Hash {
  return domainHash('request', canonicalJson(message));
}

/** Who must sign. Governance names nobody, because any quorum of validators will do; faucet and warp need nobody. */
export function namedSigners(message: Message): Address[] {
  if (message.agreement) return [...new Set(Object.values(message.agreement.parties))];
  const { call, deploy, issue, mint, merge } = message;
  const signer = call?.caller ?? deploy?.deployer ?? issue?.issuer ?? mint?.issuer ?? merge?.owner;
  return signer === undefined ? [] : [signer];
}

export function missingSigners({ message, signatures }: Envelope): Address[] {
  const signed = signatures.map(({ public_key }) => addressOf(public_key));
  return namedSigners(message).filter((address) => !signed.includes(address));
}

export function signMessage(message: Message, keys: readonly SigningKey[]): Envelope {
  const id = requestId(message);
  return { message, signatures: keys.map((key) => ({ public_key: key.publicKey, signature: key.sign(id) })) };
}

/** For an envelope whose shape is already known to be right; a stranger's goes through `readRequest`. */
export function toRequest({ message, signatures }: Envelope): Request {
  const messageText = canonicalJson(message);
  const id = domainHash('request', messageText);
  // Sorted, so that a relay cannot make a second envelope out of the first by reordering it.
  const sorted = inKeyOrder(signatures);
  const signaturesText = canonicalJson(sorted);
  const text = `{"message":${messageText},"signatures":${signaturesText}}`;
  return {
    message,
    signatures: sorted,
    id,
    envelopeHash: domainHash('envelope', id + signaturesText),
    text,
    bytes: utf8Length(text),
    action: actionOf(message),
    signers: sorted.map(({ public_key }) => addressOf(public_key)),
  };
}

function utf8Length(text: string): number {
  return /[^ -~]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}
