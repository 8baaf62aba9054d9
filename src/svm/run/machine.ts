// This folder runs one clause: an agreement, a call or an obligation.
// Promises: writes go to a workspace, so a clause that fails leaves no effect, and the meter bounds the work of a run.
// Relies on: the program having come from the loader, and on a contract's faults being thrown as StipulaError.
import { quote, StipulaError } from '../../protocol/errors.js';
import { own } from '../../protocol/values/value.js';
import { bindInputs } from './bind-inputs.js';
import { trap } from '../error-codes.js';
import type {
  AgreementInput,
  CallInput,
  InstanceContext,
  MachineEffect,
  ObligationInput,
  Outcome,
} from '../execution.js';
import { Interpreter } from './interpreter.js';
import { Meter } from '../meter.js';
import { listNames } from '../name-lists.js';
import type { ContractFunction, Program } from '../program.js';
import {
  afterColon,
  type FalseGuard,
  isOpenIn,
  isOpenTo,
  refuseFalseGuards,
  refuseStateOrParty,
  refuseUnknownFunction,
} from './refusals.js';
import { Workspace } from './workspace.js';

/** Making an error is work too. */
const STEPS_PER_ERROR = 200;

/** Only a StipulaError is an outcome. Anything else is a bug, on which nodes could differ, so it stays a throw. */
function metered(run: (meter: Meter) => MachineEffect[], explain: (error: StipulaError) => string): Outcome {
  const meter = new Meter();
  try {
    const effects = run(meter);
    return { ok: true, effects, steps: meter.steps };
  } catch (caught) {
    if (!(caught instanceof StipulaError)) throw caught;
    const error = caught as StipulaError;
    return { ok: false, error: { code: error.code, message: explain(error) }, steps: meter.steps + STEPS_PER_ERROR };
  }
}

export function runAgreement(program: Program, input: AgreementInput): Outcome {
  const { agreement, initialState: state } = program;
  const { parties, kinds, cutsTexts, calendar } = input;
  const instance = { state, parties, fields: {}, holdingUnits: {}, kinds, cutsTexts, calendar };
  return metered(
    (meter) => {
      const run = new Interpreter(new Workspace(program, instance, meter), input.nowMs);
      bindInputs(agreement, { arguments: input.arguments, payments: {} }, instance, run);
      run.run(agreement.code.prologue);
      run.run(agreement.code.body);
      return run.workspace.finish(state);
    },
    ({ message }) => afterColon('The agreement cannot be made', message),
  );
}

export function runObligation(program: Program, instance: InstanceContext, input: ObligationInput): Outcome {
  const obligation = program.obligationsByName.get(input.obligation);
  return metered(
    (meter) => {
      if (!obligation) trap('UNKNOWN_OBLIGATION', 'The contract has none of that name.');
      const run = new Interpreter(new Workspace(program, instance, meter), input.dueMs);
      if (obligation.guard && !run.holds(obligation.guard.code)) return [];
      run.run(obligation.code.body);
      return run.workspace.finish(obligation.to);
    },
    ({ message }) => afterColon(`The obligation ${obligation?.name ?? quote(input.obligation)} failed`, message),
  );
}

function allowedOverloads(
  program: Program,
  state: string,
  roles: string[],
  name: string,
  meter: Meter,
): ContractFunction[] {
  const overloads = program.functionsByName.get(name) ?? refuseUnknownFunction(program, name, meter);
  const allowed = overloads.filter((each) => {
    meter.charge(each.states?.length ?? 1);
    return isOpenIn(each, state) && isOpenTo(each, roles);
  });
  return allowed.length > 0 ? allowed : refuseStateOrParty(program, overloads, state, roles);
}

/** Why the request does not fit the function, if it does not. */
function misfit(
  clause: ContractFunction,
  input: CallInput,
  instance: InstanceContext,
  run: Interpreter,
): StipulaError | undefined {
  try {
    bindInputs(clause, input, instance, run);
    return undefined;
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    run.workspace.meter.charge(STEPS_PER_ERROR);
    return error as StipulaError;
  }
}

function dispatch(
  program: Program,
  instance: InstanceContext,
  input: CallInput,
  roles: string[],
  meter: Meter,
): MachineEffect[] {
  const falseGuards: FalseGuard[] = [];
  let firstMisfit: StipulaError | undefined;
  for (const clause of allowedOverloads(program, instance.state, roles, input.function, meter)) {
    const run = new Interpreter(new Workspace(program, instance, meter), input.nowMs);
    const error = misfit(clause, input, instance, run);
    if (error) {
      firstMisfit ??= error;
      continue;
    }
    run.run(clause.code.prologue);
    if (!clause.guard || run.holds(clause.guard.code)) {
      run.run(clause.code.body);
      return run.workspace.finish(clause.to);
    }
    falseGuards.push({ guard: clause.guard, run });
  }
  if (firstMisfit && falseGuards.length === 0) throw firstMisfit;
  return refuseFalseGuards(falseGuards);
}

/** Of the functions of that name which fit the state, the caller and the inputs, runs the first whose guard holds. */
export function runCall(program: Program, instance: InstanceContext, input: CallInput): Outcome {
  const roles = program.parties.filter((role) => own(instance.parties, role) === input.caller);
  return metered(
    (meter) => dispatch(program, instance, input, roles, meter),
    ({ code, message }) => {
      if (code === 'UNKNOWN_FUNCTION') return message;
      const subject = `${roles.length > 0 ? listNames(roles) : input.caller} cannot call ${input.function}`;
      const paid = Object.keys(input.payments).length > 0 ? 'Nothing was paid.' : 'Nothing changed.';
      const state = code === 'WRONG_STATE' ? '' : ` The contract is still in @${instance.state}.`;
      return `${afterColon(subject, message)}\n${paid}${state}`;
    },
  );
}
