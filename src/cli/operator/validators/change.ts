// A governance request in a file, and what it means.
import type { RequestFile } from '../../../client/request-file.js';
import { sodiumVerify } from '../../../node/sodium.js';
import { quorumOf } from '../../../protocol/blocks/block.js';
import { StipulaError } from '../../../protocol/errors.js';
import { PROTOCOL_VERSION } from '../../../protocol/blocks/genesis.js';
import { AT_ONCE } from '../../../protocol/rules.js';
import { checkSignatures } from '../../../protocol/requests/request-checks.js';
import { requestId, toRequest, type Actions } from '../../../protocol/requests/request.js';
import type { Validator } from '../../../protocol/encoding/schemas.js';
import { styled, type Line } from '../../../system/output.js';
import { table, section } from '../../frame/table.js';
import { timeInWords } from '../../../client/describe/wording.js';
import { readRequestAt } from '../../signing/request-file.js';
import { describeQuorum } from '../describe-genesis.js';
import { operatorError } from '../../../host/error-codes.js';

export type Changes = Actions['governance'];

export async function readChangeFile(path: string): Promise<RequestFile> {
  const request = await readRequestAt(path);
  try {
    if (!request.message.governance) {
      throw operatorError('NOT_GOVERNANCE', 'It changes no validator, member or rule. Parties use stipula sign.');
    }
    checkSignatures(toRequest(request), sodiumVerify);
    return request;
  } catch (error) {
    throw error instanceof StipulaError ? new StipulaError(String(error.code), `${path}: ${error.message}`) : error;
  }
}

/** `validators` are the present ones, where a node could be asked. No name is taken from the file's attachments. */
export function describeChange({ message }: RequestFile, validators: Validator[] | undefined): Line[] {
  const changes = message.governance ?? {};
  const facts = [
    ['Request', requestId(message)],
    ['Chain id', message.chain_id],
    ['Expires', timeInWords(message.expires)],
  ];
  return [
    ...table(facts),
    ...section('Changes', changeLines(changes, validators ?? [])),
    ...section('Afterwards', consequences(changes, validators)),
  ];
}

function changeLines(changes: Changes, validators: Validator[]): Line[] {
  const { add_validators = [], remove_validators = [], add_members = [], remove_members = [], upgrade } = changes;
  const nameOf = (key: string): string =>
    validators.find(({ public_key }) => public_key === key)?.name ?? 'of unknown name';
  return [
    ...remove_validators.map((key) => [
      'Remove the validator ',
      styled('strong', nameOf(key)),
      `, with the key ${key}.`,
    ]),
    ...add_validators.map(({ name, public_key }) => [
      'Add the validator ',
      styled('strong', name),
      `, with the key ${public_key}.`,
    ]),
    ...remove_members.map((address) => `Remove the member ${address}.`),
    ...add_members.map(({ address, may_issue }) => `Admit ${address}, who may${may_issue ? '' : ' not'} issue assets.`),
    ...(upgrade ? [`Run protocol version ${upgrade.protocol_version} from ${startOf(upgrade)} on.`] : []),
  ];
}

function startOf({ height }: { height: number }): string {
  return height === AT_ONCE ? 'the block after this request' : `block ${height}`;
}

export function validatorsAfter(changes: Changes, validators: Validator[]): Validator[] {
  const { add_validators: added = [], remove_validators: removed = [] } = changes;
  const leaving = new Set([...removed, ...added.map(({ public_key }) => public_key)]);
  return [...validators.filter(({ public_key }) => !leaving.has(public_key)), ...added];
}

function consequences(changes: Changes, validators: Validator[] | undefined): Line[] {
  const { add_validators: added = [], remove_validators: removed = [], upgrade } = changes;
  const lines: Line[] = [];
  if (validators && added.length + removed.length > 0) {
    const after = validatorsAfter(changes, validators);
    lines.push(`The validators are ${after.map(({ name }) => name).join(', ')}.`, describeQuorum(after.length));
  }
  if (added.length > 0) lines.push('A new validator counts at once, so its node should be running and caught up.');
  if (upgrade && upgrade.protocol_version > PROTOCOL_VERSION) {
    const fact = `This release knows protocol version ${PROTOCOL_VERSION} only.`;
    lines.push(styled('warning', `${fact} A node that still runs it at ${startOf(upgrade)} stops there.`));
  } else if (upgrade) {
    lines.push('A node whose release does not know that version stops there, until a newer one is installed.');
  }
  return lines;
}

export interface Tally {
  signed: string[];
  not_signed: string[];
  /** How many more signatures it takes. */
  needed: number;
}

export function tallyOf({ signatures }: RequestFile, validators: Validator[]): Tally {
  const keys = new Set(signatures.map(({ public_key }) => public_key));
  const namesOf = (hasSigned: boolean): string[] =>
    validators.filter(({ public_key }) => keys.has(public_key) === hasSigned).map(({ name }) => name);
  const signed = namesOf(true);
  return { signed, not_signed: namesOf(false), needed: Math.max(0, quorumOf(validators.length) - signed.length) };
}
