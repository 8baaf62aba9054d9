import type { AccountView, InstanceView } from '../../shapes/views.js';
import { addressOf, type Address } from '../../protocol/keys/address.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Action } from '../../protocol/requests/request.js';
import type { Payments } from '../../protocol/requests/seals.js';
import type { Connection } from '../connection/connection.js';
import { OutcomeUnknownError, UnavailableError } from '../errors.js';
import {
  pickPayments,
  ScatteredFunds,
  shareSeals,
  splitInputs,
  type CallInputs,
  type WantedPayment,
} from '../payments.js';
import type { RequestFile } from '../request-file.js';
import type { Signer } from '../signer.js';
import { unlessEmpty, type InstanceReceipt } from './agree.js';
import { attach } from './attach.js';
import { mergeLargest } from './merge.js';
import { prepare, type MessageOptions } from './prepare.js';
import { getInstance, getUnprovenAccount } from './queries.js';
import { spend, type SealChoice } from './spend.js';
import { perform, type SendOptions } from './submit.js';

interface Callable extends CallInputs {
  /** Its id, or a unique prefix. */
  instance: string;
  /** The call fails unless the instance is at this step. A prepared call names the present step by default. */
  step?: number;
}

export type CallParameters = Callable & SendOptions & { signer: Signer };
export type PrepareCallParameters = Callable & MessageOptions & { caller: Address };

interface CallDraft {
  wanted: WantedPayment[];
  /** Whether the caller has named any seal, in which case nothing is merged or tried again. */
  namesSeals: boolean;
  choose(account: AccountView): Payments;
  action(payments?: Payments): Action;
}

/**
 * Calls a function of an instance. Seals are picked for its payments, and merged first if they are too many.
 *
 * @example
 * const { state } = await client.call({ instance, function: 'pay', payments: { money: '12' }, signer: bob });
 */
export async function call(connection: Connection, parameters: CallParameters): Promise<InstanceReceipt> {
  const { signer } = parameters;
  const caller = addressOf(signer.publicKey);
  const draft = draftCall(await getInstance(connection, parameters.instance), caller, parameters);
  const receipt =
    draft.wanted.length > 0 && !draft.namesSeals
      ? await payFromPickedSeals(connection, draft, parameters)
      : await perform(connection, await actionOf(connection, draft, caller), [signer], parameters);
  return receipt as InstanceReceipt;
}

export async function prepareCall(connection: Connection, parameters: PrepareCallParameters): Promise<RequestFile> {
  const { caller } = parameters;
  const instance = await getInstance(connection, parameters.instance);
  const draft = draftCall(instance, caller, { ...parameters, step: parameters.step ?? instance.step });
  const action = await actionOf(connection, draft, caller);
  return attach(connection, await prepare(connection, { ...parameters, action }));
}

function draftCall(instance: InstanceView, caller: Address, parameters: Callable): CallDraft {
  const { values, wanted } = splitInputs(instance, parameters);
  const { seals = [], avoidSeals, step } = parameters;
  const call = { contract_instance_id: instance.instance_id, function: parameters.function, caller, step };
  return {
    wanted,
    namesSeals: seals.length > 0 || wanted.some((payment) => payment.seals),
    choose: (account) =>
      seals.length > 0 ? shareSeals(account, wanted, seals) : pickPayments(account, wanted, () => true, avoidSeals),
    action: (payments) => ({ call: { ...call, arguments: unlessEmpty(values), payments } }),
  };
}

async function actionOf(connection: Connection, draft: CallDraft, caller: Address): Promise<Action> {
  return draft.action(draft.wanted.length > 0 ? draft.choose(await getUnprovenAccount(connection, caller)) : undefined);
}

async function payFromPickedSeals(
  connection: Connection,
  draft: CallDraft,
  parameters: CallParameters,
): Promise<Receipt> {
  const { signer, timeoutMs } = parameters;
  const choose: SealChoice = (account, isFree) => {
    const payments = pickPayments(account, draft.wanted, isFree, parameters.avoidSeals);
    return { action: draft.action(payments), seals: Object.values(payments).flatMap(({ seals }) => seals) };
  };
  // Each merge leaves fewer seals, so this ends.
  for (;;) {
    try {
      return await spend(connection, signer, parameters, choose);
    } catch (error) {
      if (!(error instanceof ScatteredFunds)) throw error;
      await mergeLargest(connection, { symbol: error.symbol, avoidSeals: error.spared, signer, timeoutMs }).catch(
        blameMerge,
      );
    }
  }
}

/** An unknown outcome would be taken for the call's. */
function blameMerge(error: unknown): never {
  if (!(error instanceof OutcomeUnknownError)) throw error;
  throw new UnavailableError(String(error.code), `The call was not sent: it waits for a merge. ${error.message}`);
}
