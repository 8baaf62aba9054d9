// What each party may do now, for clients to show. No part of consensus.
import { decimalToUnits, formatAmount, unitsToDecimal } from '../../protocol/values/decimal.js';
import { StipulaError } from '../../protocol/errors.js';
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
}

/** No argument is bound, so an amount that depends on one fails like any other that cannot be known. */
function requiredAmount(clause: ContractFunction, requirement: Requirement, run: Interpreter): string | undefined {
  try {
    run.run(clause.code.prologue);
    const amount = run.evaluate(requirement.code, requirement.start, requirement.end);
    if (typeof amount !== 'bigint' || amount < 0n) return undefined;
    const { decimals } = run.workspace.kindOf(requirement.payment);
    const units = decimalToUnits(amount, decimals);
    return unitsToDecimal(units, decimals) === amount ? formatAmount(units, decimals) : undefined;
  } catch (error) {
    if (error instanceof StipulaError) return undefined;
    throw error;
  }
}

function openPayments(clause: ContractFunction, run: Interpreter): OpenPayment[] {
  const amounts = new Map<AssetReference, string | undefined>();
  for (const requirement of requiredPayments(clause)) {
    amounts.set(requirement.payment, amounts.get(requirement.payment) ?? requiredAmount(clause, requirement, run));
  }
  return clause.code.payments.map((payment) => {
    const amount = amounts.get(payment);
    return { name: payment.holder.name, asset: run.workspace.kindOf(payment).symbol, ...(amount && { amount }) };
  });
}

/** One entry for each function that the instance's state allows and each role that may call it. */
export function openClauses(program: Program, instance: InstanceContext, nowMs: number): OpenClause[] {
  const meter = new Meter();
  return program.functions
    .filter((clause) => isOpenIn(clause, instance.state))
    .flatMap((clause) => {
      const { name, to, parameters, guard, line } = clause;
      const payments = openPayments(clause, new Interpreter(new Workspace(program, instance, meter), nowMs));
      const details = { ...(guard?.text && { guard: guard.text }), ...(line && { line }) };
      const roles = clause.callers ?? program.parties;
      return roles.map((role) => ({ role, function: name, to, parameters, payments, ...details }));
    });
}
