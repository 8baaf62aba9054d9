// From the terms of an ACTUS contract to those of loan.stipula, and from playing that to its cash flows.
// The translation only renames and fills in defaults. Every date and amount is worked out by the contract.
import * as assert from 'uvu/assert';
import { codeAlone } from '../../../src/protocol/requests/contract.js';
import { Play } from '../../../src/scenario/play.js';
import { World } from '../../../src/scenario/world.js';
import { loadProgram } from '../../../src/svm/load/loader.js';
import { compiled } from '../../language/support/sources.js';
import { wholeSource } from '../../support/examples.js';

const [NEVER, LONG_AGO] = ['9000-01-01', '1900-01-01'];
const FUNDS = 1e12;
const CONVENTIONS = { A360: 'A/360', A365: 'A/365', AA: 'A/A', '30E360': '30E/360' };
const RULES = { F: 'following', MF: 'modified following', P: 'preceding', MP: 'modified preceding' };
const UNITS = { D: [1, 'D'], W: [7, 'D'], M: [1, 'M'], Q: [3, 'M'], H: [6, 'M'], Y: [12, 'M'] };
/** These change no cash flow. */
const IGNORED = [
  'contractID',
  'contractDealDate',
  'currency',
  'fixingDays',
  'fixingPeriod',
  'creatorID',
  'counterpartyID',
];
/** These change none while they have this value. */
const NEUTRAL = { interestCalculationBase: 'NT', scalingEffect: 'OOO' };

const artifact = compiled(wholeSource('test/cases/actus/loan.stipula'));
const subject = { code: codeAlone(artifact), program: loadProgram(artifact.bytecode), ran: new Set() };
const utc = (date) => Date.parse(date.length > 10 ? `${date.replace(/Z$/, '')}Z` : date);
const known = (table, key) => table[key] ?? assert.unreachable(`The ACTUS value ${key} is not translated.`);

/** Those that move money, by day and then by name. */
const inOrder = (flows) =>
  flows.filter(({ cents }) => cents !== 0).sort((a, b) => (a.day + a.type < b.day + b.type ? -1 : 1));

/** It fails on a term that it does not know, rather than give figures that leave it out. */
function translate(terms) {
  const unread = new Set(Object.keys(terms).filter((name) => !IGNORED.includes(name) && terms[name] !== NEUTRAL[name]));
  const term = (name, otherwise?) => {
    unread.delete(name);
    return String(terms[name] ?? '').trim() || otherwise;
  };
  const [exchange, status] = [term('initialExchangeDate'), term('statusDate')];
  const keepsMonthEnds = term('endOfMonthConvention') === 'EOM';
  const cycle = (prefix, of) => {
    const [anchor, text] = [term(`cycleAnchorDateOf${of}`), term(`cycleOf${of}`)];
    if (!text) return { first: anchor ?? NEVER, period: '400Y', eom: '0', long: false, prefix };
    const [, count, unit, stub] = /^P(\d+)([DWMQHY])L([01])$/.exec(text) ?? known({}, text);
    const [size, letter] = UNITS[unit];
    const isMonthEnd = new Date(utc(anchor ?? exchange) + 86_400_000).getUTCDate() === 1;
    const eom = keepsMonthEnds && letter === 'M' && isMonthEnd ? '1' : '0';
    // Without an anchor, the cycle starts a period after the exchange.
    const skips = anchor ? 0 : 1;
    return { first: anchor ?? exchange, period: `${count * size}${letter}`, eom, long: stub === '0', skips, prefix };
  };
  const redemption = cycle('pr', 'PrincipalRedemption');
  const kind = known({ PAM: 'PAM', LAM: 'LAM', ANN: 'ANN', NAM: 'NAM' }, term('contractType'));
  const own = cycle('ip', 'InterestPayment');
  const interest = own.first === NEVER && kind === 'ANN' ? { ...redemption, prefix: 'ip' } : own;
  const cycles = [interest, redemption, cycle('rr', 'RateReset'), cycle('fp', 'Fee')];
  const shift = term('businessDayConvention', 'NOS');
  const shifts =
    known({ MF: true, NC: false }, term('calendar', 'NC').replace(/^NoCalendar$/i, 'NC')) && shift !== 'NOS';
  const [payment, amortisedBy] = [term('nextPrincipalRedemptionPayment'), term('amortizationDate')];
  const maturity = term('maturityDate', amortisedBy);
  const values = {
    kind,
    notional: term('notionalPrincipal'),
    rate: term('nominalInterestRate', '0'),
    premium: term('premiumDiscountAtIED', '0'),
    convention: known(CONVENTIONS, term('dayCountConvention')),
    exchange,
    status,
    accrued: term('accruedInterest', '0'),
    infers_accrued: term('accruedInterest') === undefined,
    maturity: maturity ?? NEVER,
    infers_maturity: maturity === undefined,
    payment: payment ?? '0',
    fixes_payment: kind !== 'PAM' && payment === undefined,
    amortised_by: amortisedBy ?? maturity ?? NEVER,
    rule: shifts ? known(RULES, shift.slice(2)) : 'none',
    counts_to_payday: shift.startsWith('SC'),
    capitalised_until: term('capitalizationEndDate', LONG_AGO),
    multiplier: term('rateMultiplier', '1'),
    spread: term('rateSpread', '0'),
    lowest: term('lifeFloor', '-1000'),
    highest: term('lifeCap', '1000'),
    most_down: term('periodFloor', '1000'),
    most_up: term('periodCap', '1000'),
    next_rate: term('nextResetRate', '0'),
    has_next_rate: term('nextResetRate') !== undefined,
    fee: term('feeRate', '0'),
    fee_is_flat: term('feeBasis') === 'A',
    fee_accrued: term('feeAccrued', '0'),
    bought_on: term('purchaseDate', NEVER),
    bought_for: term('priceAtPurchaseDate', '0'),
    sold_on: term('terminationDate', NEVER),
    sold_for: term('priceAtTerminationDate', '0'),
    ...Object.fromEntries(
      cycles.flatMap(({ prefix, skips = 0, ...parts }) =>
        Object.entries({ ...parts, count: String(skips) }).map(([part, value]) => [`${prefix}_${part}`, value]),
      ),
    ),
  };
  const sign = known({ RPA: 1, RPL: -1 }, term('contractRole'));
  const market = term('marketObjectCodeOfRateReset');
  if (unread.size > 0) throw new Error(`These ACTUS terms are not translated: ${[...unread].join(', ')}`);
  return { values, sign, market };
}

/** Plays a case on the ledger. Each flow is what the Lender's balance moved by, in cents, and the day on which it did. */
export function cashFlows({ terms, dataObserved, to = '' }) {
  const { values, sign, market } = translate(terms);
  const world = new World(subject.program);
  world.add({ kind: 'start', date: values.status });
  world.add({ kind: 'funds', symbol: 'EUR', amount: String(FUNDS) });
  const play = new Play(subject, world);
  const field = (name) => play.instance.fields[name].value;
  const balance = () => Number(play.sandbox.balance(world.accountOf('Lender'), 'EUR').replace('.', ''));
  const call = (party, name, given = {}) => {
    play.act({ kind: 'call', party, function: name, values: new Map(Object.entries(given)) });
    assert.not(play.refusal, play.refusal?.message);
  };
  let flows = [];
  function pay(type, date, party, name) {
    if (utc(date) > play.sandbox.timeMs) play.sandbox.advanceTo(utc(date));
    const before = balance();
    call(party, name, { money: String(FUNDS / 1000) });
    if (type === 'PRD') flows = [];
    flows.push({
      type,
      day: new Date(play.sandbox.timeMs).toISOString().slice(0, 10),
      cents: sign * (balance() - before),
    });
  }

  play.act({ kind: 'agree', values: new Map(Object.entries(values)) });
  assert.not(play.refusal, play.refusal?.message);
  pay('IED', values.exchange, 'Lender', 'lend');
  while (play.instance.state !== 'Ended') {
    while (field('fixes_payment') === 'true') call('Agent', 'discount');
    call('Agent', 'give_notice');
    if (play.instance.state === 'Open') continue;
    const [step, payday] = [field('step'), field('payday')];
    if (to && utc(payday) > utc(to)) break;
    if (step === 'RR') {
      play.sandbox.advanceTo(Math.max(utc(payday), play.sandbox.timeMs));
      const seen = dataObserved[market]?.data.findLast(({ timestamp }) => utc(timestamp) <= utc(payday));
      assert.ok(seen || field('has_next_rate') === 'true', `No market rate is given for ${payday}.`);
      call('Agent', 'reset', { market: String(seen?.value ?? 0).trim() });
    } else {
      pay(step, payday, field('amount').startsWith('-') ? 'Lender' : 'Borrower', 'pay');
    }
  }
  return inOrder(flows);
}

/** A case's own results are floating point, so one that is at half a cent may have come out a little under. */
export function expectedFlows({ results }) {
  return inOrder(
    results.map(({ eventType, eventDate, payoff }) => ({
      type: eventType,
      day: eventDate.slice(0, 10),
      cents: Math.sign(payoff) * Math.round(Math.abs(payoff) * 100 + 1e-7),
    })),
  );
}
