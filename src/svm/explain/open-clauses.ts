// What each party may do now, for clients to show. No part of consensus.
import {
  type Decimal,
  decimalToUnits,
  formatAmount,
  formatDecimal,
  unitsToDecimal,
} from '../../protocol/values/decimal.js';
import { StipulaError } from '../../protocol/errors.js';
import type { AssetKind } from '../../protocol/values/value.js';
import { counted } from '../../protocol/words/english.js';
import type { InstanceContext } from '../execution.js';
import { Interpreter } from '../run/interpreter.js';
import { Meter } from '../meter.js';
import type { AssetReference } from '../values/operand.js';
import type { ContractFunction, Parameter, Program } from '../program.js';
import { isOpenIn } from '../run/refusals.js';
import { type Requirement, requiredPayments } from './required-payments.js';
import { Workspace } from '../run/workspace.js';

export interface OpenPayment {
  name: string;
  /** The symbol of the asset to pay in. */
  asset: string;
  /** With all the asset's decimals, where the guard fixes it and it depends on no argument. */
  amount?: string;
}

/** Plain JSON. The call may still fail on its guard. */
export interface OpenClause {
  role: string;
  function: string;
  to: string;
  parameters: Parameter[];
  payments: OpenPayment[];
  guard?: string;
  line?: number;
  /** Why no call can meet the guard as things stand, where that is certain. */
  blocked?: string;
}

/** No argument is bound, so an amount that depends on one fails like any other that cannot be known. */
function requiredAmount(clause: ContractFunction, requirement: Requirement, run: Interpreter): Decimal | undefined {
  try {
    run.run(clause.code.prologue);
    const amount = run.evaluate(requirement.code, requirement.start, requirement.end);
    return typeof amount === 'bigint' ? amount : undefined;
  } catch (error) {
    if (error instanceof StipulaError) return undefined;
    throw error;
  }
}

function whyUnpayable(amount: Decimal, name: string, { symbol, decimals }: AssetKind): string | undefined {
  const asks = `Its condition asks for exactly ${formatDecimal(amount)} ${symbol} as ${name}`;
  if (amount < 0n) return `${asks}, and a payment cannot be negative.`;
  if (unitsToDecimal(decimalToUnits(amount, decimals), decimals) === amount) return undefined;
  return `${asks}, which nobody can pay: ${symbol} has ${decimals === 0 ? 'no decimal places' : counted(decimals, 'decimal place')}.`;
}

function openPayments(clause: ContractFunction, run: Interpreter): Pick<OpenClause, 'payments' | 'blocked'> {
  const amounts = new Map<AssetReference, Decimal | undefined>();
  for (const requirement of requiredPayments(clause)) {
    amounts.set(requirement.payment, amounts.get(requirement.payment) ?? requiredAmount(clause, requirement, run));
  }
  const causes: string[] = [];
  const payments = clause.code.payments.map((payment): OpenPayment => {
    const [amount, kind] = [amounts.get(payment), run.workspace.kindOf(payment)];
    const open = { name: payment.holder.name, asset: kind.symbol };
    if (amount === undefined) return open;
    const cause = whyUnpayable(amount, open.name, kind);
    if (cause === undefined)
      return { ...open, amount: formatAmount(decimalToUnits(amount, kind.decimals), kind.decimals) };
    causes.push(cause);
    return open;
  });
  return { payments, ...(causes[0] && { blocked: causes[0] }) };
}

/** Only for a guard that the instance alone decides. One that reads the clock could be true by the time that it is shown. */
function isFalse({ guard, parameters, code }: ContractFunction, run: Interpreter): boolean {
  if (!guard || parameters.length + code.payments.length > 0 || guard.code.some(({ op }) => op === 'NOW')) return false;
  try {
    return !run.holds(guard.code);
  } catch (error) {
    if (error instanceof StipulaError) return false;
    throw error;
  }
}

/** One entry for each function that the instance's state allows and each role that may call it. */
export function openClauses(program: Program, instance: InstanceContext, nowMs: number): OpenClause[] {
  const meter = new Meter();
  return program.functions
    .filter((clause) => isOpenIn(clause, instance.state))
    .flatMap((clause) => {
      const { name, to, parameters, guard, line } = clause;
      const run = new Interpreter(new Workspace(program, instance, meter), nowMs);
      const paid = openPayments(clause, run);
      if (program.functionsByName.get(name)?.length === 1 && isFalse(clause, run))
        paid.blocked = `Its condition is false${guard?.text ? `: ${guard.text}` : '.'}`;
      const details = { ...(guard?.text && { guard: guard.text }), ...(line && { line }) };
      const roles = clause.callers ?? program.parties;
      return roles.map((role) => ({ role, function: name, to, parameters, ...paid, ...details }));
    });
}
