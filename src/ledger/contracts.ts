// The two requests that run a contract: an agreement, which makes an instance, and a call on one.
import type { EncodedEntry, Receipt } from '../protocol/blocks/entries.js';
import { quote, StipulaError } from '../protocol/errors.js';
import { didYouMean } from '../protocol/words/nearest-name.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { sortedEntries } from '../protocol/encoding/order.js';
import type { Actions, Request } from '../protocol/requests/request.js';
import type { InstanceRecord } from '../protocol/state/state.js';
import type { Argument } from '../protocol/values/value.js';
import { CONTRACT_CAPS } from '../svm/caps.js';
import { trap } from '../svm/error-codes.js';
import type { MachineEffect, Outcome } from '../svm/execution.js';
import { runAgreement, runCall } from '../svm/run/machine.js';
import type { Program } from '../svm/program.js';
import { checkCalendarAllowed } from './admission.js';
import { symbolsOfGroups } from './asset-groups.js';
import type { BlockContext } from './context.js';
import { settle } from './deadlines.js';
import type { Draft } from './draft.js';
import { ledgerError } from './error-codes.js';
import { OpenInstance } from './instance.js';
import { takePayments } from './payments.js';
import type { Purse } from './purse.js';
import { readAsset, readContract } from './records.js';
import { withinShortNotice } from './short-notice.js';
import { staleStep } from './stale-step.js';
import { WORK } from './work.js';

/** One request as it is executed. Its writes and its receipt count only if it succeeds. */
export interface Attempt {
  request: Request;
  block: BlockContext;
  draft: Draft;
  purse: Purse;
  receipt: Receipt;
  /** The steps of the obligations that were settled to make way for it. */
  usedOnDeadlines: number;
  /** Set where it has made more deadlines due at once than it could settle. */
  leftBacklog?: boolean;
}

export function agree(attempt: Attempt, action: Actions['agreement']): EncodedEntry[] {
  const { request, block, draft, purse } = attempt;
  const { contract_id, parties, calendar } = action;
  readContract(draft, contract_id);
  const { work, rules } = block;
  // A dry run comes here without having been admitted.
  if (calendar) checkCalendarAllowed(rules);
  const stored = rules.capsContracts ? work.loadCapped(draft, contract_id) : work.load(draft, contract_id);
  const { program } = stored;
  const usedBefore = work.used;
  checkRoles(program, Object.keys(parties));
  for (const { members } of program.assetGroups) block.work.addSteps(members.length * WORK.perGroupMember);
  const kinds = symbolsOfGroups(program.assetGroups, action.assets).map((name) => {
    const { symbol, decimals } = readAsset(draft, name);
    return { symbol, decimals };
  });
  const outcome = runAgreement(program, {
    parties,
    kinds,
    calendar,
    arguments: asText(action.arguments),
    nowMs: block.time,
    cutsTexts: rules.cutsTexts,
  });
  const record: InstanceRecord = {
    contract_id,
    height: block.height,
    state: program.initialState,
    parties,
    kinds,
    ...(calendar && { calendar }),
    fields: {},
    holding_units: {},
    deadlines: [],
    step: 0,
    history_hash: request.id,
  };
  const instance = new OpenInstance(draft, block, request.id, record, stored);
  instance.apply(effectsOf(outcome, block), purse);
  return conclude(attempt, instance, usedBefore);
}

/** `known` spares reading the instance again. */
export function call(attempt: Attempt, action: Actions['call'], known?: InstanceRecord): EncodedEntry[] {
  const { request, block, draft, purse } = attempt;
  const { caller } = action;
  const instance = OpenInstance.open(draft, block, action.contract_instance_id, known);
  const usedBefore = block.work.used;
  if (instance.hasDue(block.time)) throw deadlinesFirst(instance.id);
  if (action.step !== undefined && action.step !== instance.record.step) throw staleStep(action.step, instance.record);
  if (instance.stored.isCapped(block.rules)) checkInputCount(action);

  const { payments, parameters, change } = takePayments(purse, action, block.unsigned ? undefined : request);
  const input = { function: action.function, caller, arguments: asText(action.arguments), payments, nowMs: block.time };
  block.work.addSteps(instance.program.assets.length);
  const effects = effectsOf(runCall(instance.program, instance.context, input), block);
  withinShortNotice(instance, caller, () => instance.apply(effects, purse, parameters, caller));
  for (const [name, { kind, units }] of parameters) {
    purse.give(caller, { kind, units: units + (change.get(name)?.units ?? 0n) }, 'change');
  }
  return conclude(attempt, instance, usedBefore);
}

export function deadlinesFirst(id: Hash): StipulaError {
  return ledgerError(
    'DEADLINES_FIRST',
    `Instance ${id} has deadlines that are due. A call waits until they are settled.`,
  );
}

/** Each overload would go through them all before it refused. */
function checkInputCount({ arguments: values = {}, payments = {} }: Actions['call']): void {
  const count = Object.keys(values).length + Object.keys(payments).length;
  if (count <= CONTRACT_CAPS.parameters) return;
  trap(
    'UNKNOWN_ARGUMENT',
    `The call gives ${count} values and payments. No function takes over ${CONTRACT_CAPS.parameters}.`,
  );
}

function conclude(attempt: Attempt, instance: OpenInstance, usedBefore: number): EncodedEntry[] {
  const { receipt, block, usedOnDeadlines } = attempt;
  receipt.instance_id = instance.id;
  receipt.contract_id = instance.record.contract_id;
  receipt.accounts = instance.accounts;
  instance.append(receipt);
  const used = usedOnDeadlines + block.work.used - usedBefore + receipt.effects.length * WORK.perObligationEffect;
  settle(instance, block.time, { steps: WORK.requestWithFirings - used, firings: Infinity });
  attempt.leftBacklog = block.rules.defersDeadlines && instance.hasDue(block.time);
  receipt.state = instance.record.state;
  return instance.save();
}

function effectsOf(outcome: Outcome, { work }: BlockContext): MachineEffect[] {
  work.addSteps(outcome.steps);
  if (!outcome.ok) throw new StipulaError(outcome.error.code, outcome.error.message);
  return outcome.effects;
}

/** Also puts the members in order, so that which error comes first does not depend on how a node received them. */
function asText(values: Actions['call']['arguments'] = {}): Record<string, Argument> {
  return Object.fromEntries(
    sortedEntries(values).map(([name, value]) => [name, typeof value === 'number' ? String(value) : value]),
  );
}

function checkRoles({ parties }: Program, roles: string[]): void {
  const known = `Its parties are ${parties.join(', ')}.`;
  const unknown = roles.sort().find((role) => !parties.includes(role));
  if (unknown !== undefined) {
    throw ledgerError(
      'WRONG_PARTIES',
      `The contract has no party ${quote(unknown)}.${didYouMean(unknown, parties)} ${known}`,
    );
  }
  const missing = parties.filter((role) => !roles.includes(role));
  if (missing.length > 0)
    throw ledgerError('WRONG_PARTIES', `The agreement names no ${missing.join(' and no ')}. ${known}`);
}
