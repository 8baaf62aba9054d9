// Drives the machine without a ledger. Bytecode in these tests is written with `;` for a line break.
import * as assert from 'uvu/assert';
import { loadProgram } from '../../src/svm/load/loader.js';
import { runAgreement, runCall, runObligation } from '../../src/svm/run/machine.js';

export const EUR = { symbol: 'EUR', decimals: 2 };
const USD = { symbol: 'USD', decimals: 2 };
export const NOW = Date.UTC(2027, 0, 31);
export const eur = (units: bigint) => ({ symbol: 'EUR', units });
export const lines = (text: string) => text.replaceAll(';', '\n');

export const takes = (type: string, name: string) => `PUSH ${type} :${name};AINST ${type} ${name};ASTORE ${name}`;

/** Between A and B, starting in the state S. */
export const contract = (globals: string, ...clauses: string[]) =>
  lines([`fn agreement A,B S;global:;${globals};start:;HALT`, ...clauses].join(';'));

/** One instance, whose parties' addresses are their roles in lower case. It checks each move as a ledger would. */
export class TestInstance {
  program;
  instance;
  agreement;
  paid = new Map<string, bigint>();

  constructor(bytecode: string, { values = {}, kindOf = (group) => (group.symbol === 'USD' ? USD : EUR) } = {}) {
    this.program = loadProgram(bytecode);
    const parties = Object.fromEntries(this.program.parties.map((role) => [role, role.toLowerCase()]));
    const kinds = this.program.assetGroups.map(kindOf);
    this.instance = { state: '', parties, fields: {}, holdingUnits: {}, kinds };
    this.agreement = this.apply(runAgreement(this.program, { parties, arguments: values, kinds, nowMs: NOW }));
  }

  call(name: string, { by = 'a', values = {}, payments = {}, nowMs = NOW } = {}) {
    const input = { function: name, caller: by, arguments: values, payments, nowMs };
    return this.apply(runCall(this.program, this.instance, input), payments, by);
  }

  fire(obligation: string, dueMs = NOW) {
    return this.apply(runObligation(this.program, this.instance, { obligation, dueMs }));
  }

  private pay(address: string, symbol: string, units: bigint) {
    if (units > 0n) this.paid.set(`${address} ${symbol}`, (this.paid.get(`${address} ${symbol}`) ?? 0n) + units);
  }

  private apply(outcome, payments = {}, caller = '') {
    if (!outcome.ok) return outcome;
    const { fields, holdingUnits, kinds, parties } = this.instance;
    const held = ({ name, group }) => {
      const units = Object.hasOwn(holdingUnits, name) ? holdingUnits[name] : 0n;
      return [name, { symbol: kinds[group].symbol, units }] as const;
    };
    const pots = {
      asset: new Map(this.program.assets.map(held)),
      parameter: new Map(Object.entries(structuredClone(payments))),
    };
    const written = Object.entries(fields);
    for (const effect of outcome.effects) {
      if (effect.type === 'set') written.push([effect.field, effect.value]);
      if (effect.type !== 'move') continue;
      const { from, to, kind, units } = effect;
      assert.ok(units > 0n, 'a move is of more than nothing');
      withdraw(pots[from.type].get(from.name), kind.symbol, units);
      if (to.type === 'party') this.pay(parties[to.name], kind.symbol, units);
      else withdraw(pots[to.type].get(to.name), kind.symbol, -units);
    }
    for (const { symbol, units } of pots.parameter.values()) this.pay(caller, symbol, units);
    this.instance = {
      ...this.instance,
      state: outcome.effects.at(-1).state,
      fields: Object.fromEntries(written),
      holdingUnits: Object.fromEntries(Array.from(pots.asset, ([name, { units }]) => [name, units])),
    };
    return outcome;
  }
}

function withdraw(pot, symbol: string, units: bigint) {
  assert.is(pot.symbol, symbol, 'a move is in the kind of asset that both of its ends hold');
  pot.units -= units;
  assert.ok(pot.units >= 0n, 'a move takes no more than its source holds');
}

export function effectsOf(outcome, type: string) {
  assert.ok(outcome.ok, outcome.error?.message);
  return outcome.effects.filter((effect) => effect.type === type);
}

export function assertFails(outcome, code: string, cause = /./) {
  assert.is(outcome.error?.code, code, outcome.error?.message ?? `expected ${code}`);
  assert.match(outcome.error.message, cause, `${outcome.error.message} should match ${cause.source}`);
}

/** Runs the code and gives what it leaves on the stack, as `type value`, or the error's code. */
export function evaluate(code: string, timeUnit = '1s') {
  const outcome = new TestInstance(
    `timeunit ${timeUnit}\n${contract('', `fn S A f S;start:;${code};SEND A;HALT`)}`,
  ).call('f');
  return outcome.ok ? `${outcome.effects[0].value.type} ${outcome.effects[0].value.value}` : outcome.error.code;
}
