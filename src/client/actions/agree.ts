import type { Address } from '../../protocol/keys/address.js';
import { codeAlone, type ContractCode } from '../../protocol/requests/contract.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Actions } from '../../protocol/requests/request.js';
import type { Argument } from '../../protocol/values/value.js';
import type { Connection } from '../connection/connection.js';
import { clientError } from '../error-codes.js';
import type { RequestFile } from '../request-file.js';
import type { Signer } from '../signer.js';
import type { CalendarChoice } from './agreed-calendar.js';
import { attach } from './attach.js';
import { prepare, type MessageOptions } from './prepare.js';
import { getContract } from './queries.js';
import { perform, type WaitOptions } from './submit.js';

export interface PrepareAgreementParameters extends MessageOptions, CalendarChoice {
  /** Its id, or a unique prefix. */
  contract: string;
  /** An address for each role. */
  parties: Readonly<Record<string, Address>>;
  /** The terms: a value for each field that the parties agree on. */
  arguments?: Readonly<Record<string, Argument>>;
  /** Symbols, by asset's name, by `function.parameter`, or by `*` for all the rest. */
  assets?: Readonly<Record<string, string>>;
  /** Goes on although the deployed bytecode is not what the deployed source compiles to. */
  allowUnverified?: boolean;
}

export interface AgreeParameters extends PrepareAgreementParameters, WaitOptions {
  /** One for each party. Where they do not share a computer, use `prepareAgreement`. */
  signers: readonly Signer[];
}

export type InstanceReceipt = Receipt & { instance_id: Hash; contract_id: Hash; state: string; step: number };

/**
 * Makes an instance of a contract, once its deployed source has been compiled again and found to match.
 *
 * @example
 * const { instance_id } = await client.agree({
 *   contract: contract_id,
 *   parties: { Owner: addressOf(alice.publicKey), Renter: addressOf(bob.publicKey) },
 *   arguments: { price: '12', period: '2h' },
 *   assets: { '*': 'EUR' },
 *   signers: [alice, bob],
 * });
 */
export async function agree(connection: Connection, parameters: AgreeParameters): Promise<InstanceReceipt> {
  const { agreement, contract } = await draft(connection, parameters);
  return (await perform(connection, { agreement }, parameters.signers, parameters, { contract })) as InstanceReceipt;
}

export async function prepareAgreement(
  connection: Connection,
  parameters: PrepareAgreementParameters,
): Promise<RequestFile> {
  const { agreement } = await draft(connection, parameters);
  return attach(connection, await prepare(connection, { ...parameters, action: { agreement } }));
}

/** A message leaves empty maps out. */
export function unlessEmpty<Map extends object>(map: Map | undefined): Map | undefined {
  return map && Object.keys(map).length > 0 ? map : undefined;
}

async function draft(
  connection: Connection,
  parameters: PrepareAgreementParameters,
): Promise<{ agreement: Actions['agreement']; contract: ContractCode }> {
  const deployed = await getContract(connection, parameters.contract);
  const { contract_id } = deployed;
  if (!parameters.allowUnverified) {
    const { verdict, concerns } = (await import('../../language/verify.js')).verifyContract(deployed);
    if (verdict === 'newer_compiler') throw clientError('CONTRACT_UNVERIFIED', concerns.join(' '));
    if (verdict === 'differs') {
      throw clientError('CONTRACT_UNVERIFIED', `Contract ${contract_id} is not as it reads. ${concerns.join(' ')}`);
    }
  }
  const { parties, assets } = parameters;
  const agreement = { contract_id, parties, arguments: unlessEmpty(parameters.arguments), assets: unlessEmpty(assets) };
  const calendar = await (
    await import('./agreed-calendar.js')
  ).agreedCalendar(connection, deployed.bytecode, parameters);
  return { agreement: { ...agreement, ...(calendar && { calendar }) }, contract: codeAlone(deployed) };
}
