import { quote, StipulaError } from '../../../protocol/errors.js';
import { PROTOCOL_VERSION } from '../../../protocol/blocks/genesis.js';
import { AT_ONCE } from '../../../protocol/rules.js';
import { didYouMean } from '../../../protocol/words/nearest-name.js';
import { requestId, type Actions } from '../../../protocol/requests/request.js';
import type { Validator } from '../../../protocol/encoding/schemas.js';
import { inputError } from '../../../system/error-codes.js';
import { writeRequestAt } from '../../signing/request-file.js';
import { commandLine, elsewhere, type Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { withSession, type Session } from '../../session/session.js';
import { expiryOf } from '../../signing/carry-out.js';
import { readDescription } from '../description.js';
import { operatorError } from '../../../host/error-codes.js';
import { membersOf } from '../members.js';
import { describeChange, tallyOf } from './change.js';

interface Input extends Record<'add' | 'remove' | 'addMember' | 'addIssuer' | 'removeMember', string[]> {
  upgrade?: number;
  atHeight?: number;
  expires?: string;
  out: string;
}

const SHORTEST_PREFIX = 4;

export function propose(context: Context, input: Input): Promise<Result> {
  checkUsage(input);
  return withSession(context, (session) => writeProposal(session, input));
}

async function writeProposal(
  { context, client, accounts, status: { validators } }: Session,
  input: Input,
): Promise<Result> {
  const expiresInMs = input.expires === undefined ? undefined : expiryOf(input.expires);
  const governance = await changesOf(input, validators, (account) => accounts.addressOf(account));
  const request = await client.prepare({ action: { governance }, expiresInMs });
  // Better refused now than after three operators have signed it.
  const { error } = (await client.simulate(request)).receipt;
  if (error) throw new StipulaError(error.code, error.message);
  await writeRequestAt(input.out, request);

  const tally = tallyOf(request, validators);
  const sign = commandLine(elsewhere(context), 'validators', 'sign', input.out, '--dir', 'DIR');
  return {
    json: { request_id: requestId(request.message), file: input.out, changes: governance, ...tally },
    text: [
      ...describeChange(request, validators),
      '',
      `Wrote ${input.out}. It takes ${tally.needed} of the present validators to sign it, each on their own machine:`,
      ['  ', sign],
    ],
  };
}

function checkUsage({ add, remove, addMember, addIssuer, removeMember, upgrade, atHeight }: Input): void {
  if (upgrade === undefined && atHeight !== undefined) throw inputError('USAGE', '--at-height needs --upgrade.');
  if (upgrade !== undefined && upgrade > PROTOCOL_VERSION && atHeight === undefined) {
    const fact = `This release knows protocol versions up to ${PROTOCOL_VERSION}, so it cannot begin ${upgrade} at once.`;
    throw inputError('USAGE', `${fact} Install a newer release, or give --at-height.`);
  }
  if (upgrade === undefined && [add, remove, addMember, addIssuer, removeMember].flat().length === 0) {
    throw inputError(
      'USAGE',
      'Name a change: --add, --remove, --add-member, --add-issuer, --remove-member or --upgrade.',
    );
  }
}

async function changesOf(
  input: Input,
  validators: Validator[],
  addressOf: (account: string) => string,
): Promise<Actions['governance']> {
  const { upgrade, atHeight = AT_ONCE } = input;
  const descriptions = await Promise.all(input.add.map(readDescription));
  const lists = {
    add_validators: descriptions.map(({ name, public_key }) => ({ name, public_key })),
    remove_validators: [...new Set(input.remove.map((text) => keyOf(text, validators)))],
    add_members: membersOf(input.addMember.map(addressOf), input.addIssuer.map(addressOf)),
    remove_members: [...new Set(input.removeMember.map(addressOf))],
  };
  return {
    ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
    ...(upgrade ? { upgrade: { protocol_version: upgrade, height: atHeight } } : {}),
  };
}

function keyOf(text: string, validators: Validator[]): string {
  const byKey = validators.filter(({ public_key }) => text.length >= SHORTEST_PREFIX && public_key.startsWith(text));
  const validator = validators.find(({ name }) => name === text) ?? (byKey.length === 1 ? byKey[0] : undefined);
  if (validator) return validator.public_key;
  const names = validators.map(({ name }) => name);
  throw operatorError('NOT_A_VALIDATOR', `${quote(text)} is not a validator's name or key.${didYouMean(text, names)}`);
}
