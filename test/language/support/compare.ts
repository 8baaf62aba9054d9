// Plays a random contract on the ledger and on the second interpreter, and compares them after every step.
import * as assert from 'uvu/assert';
import { zoneRule } from '../../../src/calendar/zone-rule.js';
import { Play } from '../../../src/scenario/play.js';
import { World } from '../../../src/scenario/world.js';
import { Reporter } from '../../../src/language/diagnostic.js';
import { parse } from '../../../src/language/read/parser.js';
import { codeAlone } from '../../../src/protocol/requests/contract.js';
import { formatDecimal } from '../../../src/protocol/values/decimal.js';
import { formatDuration, parseDuration } from '../../../src/protocol/values/duration.js';
import { loadProgram } from '../../../src/svm/load/loader.js';
import { Dice, generateContract, KINDS, PARTIES, SIGNATURES } from './generate.js';
import { decimal, duration, ONE, Reference, typeOf } from './reference.js';
import { compiled } from './sources.js';

const STEPS = 30;
const SYMBOLS = ['EUR', 'BOX'];
const FUNDS = 1000n * ONE;

function show(value) {
  if (typeof value === 'bigint') return formatDecimal(value);
  if (typeOf(value) === 'instant') return new Date(value.at).toISOString().replace('.000', '');
  return typeOf(value) === 'duration' ? formatDuration(value) : String(value);
}

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
const typed = (values) =>
  new Map(Object.entries(mapValues(values, (value) => (typeof value === 'boolean' ? value : show(value)))));

function anyValue(dice, type) {
  if (type === 'open') return anyValue(dice, dice.pick(['number', 'number', 'text']));
  if (type === 'number') return decimal(dice.pick(['0', '1', '2', '7.5', '-1', '0.004']));
  return dice.pick(type === 'bool' ? [true, false] : ['red', 'two\nlines', '007']);
}

function startLedger(source, agreed, { start, zone, holidays }) {
  const artifact = compiled(source);
  const program = loadProgram(artifact.bytecode);
  const world = new World(program);
  world.add({ kind: 'start', date: start });
  if (zone) world.add({ kind: 'zone', zone: zoneRule(zone) });
  world.add({ kind: 'holidays', dates: holidays });
  world.add({ kind: 'decimals', symbol: 'BOX', decimals: 0 });
  world.add({ kind: 'use', symbol: 'BOX', members: ['both.q'] });
  const play = new Play({ code: codeAlone(artifact), program, ran: new Set() }, world);
  play.act({ kind: 'agree', values: typed(agreed) });
  assert.is(play.refusal, undefined);
  return play;
}

/** In the shape that the reference keeps. */
function observe(play) {
  const { instance, sandbox, world } = play;
  const accounts = PARTIES.flatMap((party) => SYMBOLS.map((symbol) => [party, symbol]));
  const held = (name) => BigInt(instance.holding_units[name] ?? 0) * 10n ** BigInt(18 - KINDS[name].decimals);
  return {
    state: instance.state,
    // Where clocks move, 48h is stored as that and not as 2D. The deadlines show whether the two are kept apart.
    fields: mapValues(instance.fields, ({ type, value }) => (type === 'duration' ? show(parseDuration(value)) : value)),
    holdings: { h: held('h'), g: held('g'), boxes: held('boxes') },
    balances: Object.fromEntries(
      accounts.map(([party, symbol]) => [
        `${party} ${symbol}`,
        decimal(sandbox.balance(world.accountOf(party), symbol)),
      ]),
    ),
    pending: instance.deadlines.map(({ due }) => due),
    log: play.entries.flatMap((entry) => [
      ...entry.effects.flatMap(({ type, to, value, reason, label }) => {
        if (type === 'cancel') return `${reason} ${label}`;
        return type === 'message' ? `${to.length > 1 ? 'all' : to[0]}: ${value}` : [];
      }),
      ...(entry.type === 'obligation' ? [`${entry.status} ${entry.error?.code ?? entry.reason ?? ''}`.trim()] : []),
    ]),
  };
}

function expectedOf({ now }) {
  const fields = Object.entries(now.fields).filter(([, value]) => value !== undefined);
  const pending = now.pending.map(({ dues }) => dues[0]).sort((a, b) => a - b);
  return { ...now, fields: mapValues(Object.fromEntries(fields), show), pending };
}

function assertConserved({ holdings, balances }) {
  for (const symbol of SYMBOLS) {
    const inContract = Object.keys(holdings).filter((name) => KINDS[name].symbol === symbol);
    const amounts = [
      ...inContract.map((name) => holdings[name]),
      ...PARTIES.map((party) => balances[`${party} ${symbol}`]),
    ];
    assert.ok(amounts.every((amount) => amount >= 0n));
    assert.is(
      amounts.reduce((sum, amount) => sum + amount),
      FUNDS * BigInt(PARTIES.length),
    );
  }
}

/** Takes one step on both, and gives the code with which both refuse it, if they do. */
function step(dice, play, reference) {
  if (dice.below(4) === 0) {
    play.act({ kind: 'wait', duration: duration(dice.pick(['1s', '59s', '1m', '1m', '5m', '2h', '28D'])) });
    reference.settle(play.sandbox.timeMs);
    return undefined;
  }
  const [party, name] = [dice.pick(PARTIES), dice.pick(Object.keys(SIGNATURES))];
  const values = mapValues(SIGNATURES[name].values, (type) => anyValue(dice, type));
  const amounts = (holder) => (holder === 'q' ? ['0', '1', '7'] : ['0', '2', '10', '12.35']);
  const payments = Object.fromEntries(
    SIGNATURES[name].payments.map((holder) => [holder, decimal(dice.pick(amounts(holder)))]),
  );
  play.act({ kind: 'call', party, function: name, values: typed({ ...values, ...payments }) });
  const code = play.refusal?.code.replace(/^WRONG_(STATE|PARTY)$/, 'NOT_ALLOWED');
  assert.is(code, reference.call(party, name, values, payments, play.sandbox.timeMs), play.refusal?.message);
  return code;
}

export function compare(seed, calendar, count) {
  const startMs = Date.parse(calendar.start);
  const dice = new Dice(seed * 7919);
  const written = generateContract(dice);
  // Minutes and hours pass alike in every zone, so there some become days.
  const source = calendar.zone ? written.replace(/\b2m\b/g, '1D').replace(/\b1h\b/g, '2D') : written;
  const agreed = {
    x: anyValue(dice, 'number'),
    any: anyValue(dice, 'open'),
    due: { at: startMs + dice.pick([0, 60_000, 600_000]) },
    wait: dice.pick([ONE, decimal('2.5'), duration('1m'), duration('90s')]),
  };
  try {
    const play = startLedger(source, agreed, calendar);
    const balances = Object.fromEntries(
      PARTIES.flatMap((party) => SYMBOLS.map((symbol) => [`${party} ${symbol}`, FUNDS])),
    );
    const reference = new Reference(parse(source, new Reporter()), KINDS, show, agreed, balances, calendar);
    reference.agree(startMs);
    assert.equal(observe(play), expectedOf(reference));
    for (let index = 0; index < STEPS; index++) {
      reference.now.log = [];
      count(step(dice, play, reference) ?? 'accepted');
      const observed = observe(play);
      assert.equal(observed, expectedOf(reference));
      assertConserved(observed);
      for (const { effects } of play.entries) for (const { type, reason } of effects) count(reason ?? type);
      for (const { status, reason, occurrence } of play.firings) {
        count(`event ${reason ?? status}`);
        if (occurrence > 1) count(`later occurrence ${status}`);
      }
    }
  } catch (error) {
    console.log(`Seed ${seed}, from ${calendar.start}:\n${source}`);
    throw error;
  }
}
