// The costliest legal request of each kind that we can generate. Each case sets a chain up, and gives the requests of
// the block to be measured: none, where that block only settles a deadline.
import { calendarOf } from '../../src/calendar/choice.js';
import { zoneRule } from '../../src/calendar/zone-rule.js';
import { sealsOf } from '../../src/ledger/records.js';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';
import { CONTRACT_CAPS as CAPS } from '../../src/svm/caps.js';
import { alice, keyNamed, localChain, START_MS, validatorKeys } from '../support/local-chain.js';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));
/** Three bytes a character. */
const longName = (tag) => `${tag}`.padEnd(256, '語');
/** Six bytes a character in JSON. */
const CONTROL = '\u0001'.repeat(8_192);
const HOUR_MS = 3_600_000;
const SPARE_LINES = 60;

const lineCount = (text) => text.split('\n').length;
/** Repeats `unit` where `%` stands, as often as the caps allow. */
function filled(bytecode, unit) {
  const byLines = (CAPS.bytecodeLines - lineCount(bytecode)) / lineCount(unit);
  const byLength = (CAPS.bytecodeLength - SPARE_LINES - bytecode.length) / (unit.length + 1);
  return bytecode.replace('%', () => times(Math.floor(Math.min(byLines, byLength)) - 1, () => unit));
}

let contractsMade = 0;
/** No two have the same id, so that a process can meet each with a cold cache. */
const deployment = (local, bytecode, members = {}) =>
  local.request(
    {
      deploy: {
        deployer: alice.address,
        code: { bytecode, source: null, time_unit: `${contractsMade++}`, interface: null, ...members },
      },
    },
    [alice],
  );

async function applied(local, request) {
  const receipt = (await local.commit([request])).find((entry) => entry.request_id);
  if (receipt?.status !== 'applied') throw new Error(`The setting up failed: ${receipt?.error?.message}`);
  return receipt;
}

const agreement = (local, contract_id, members = {}) =>
  local.request({ agreement: { contract_id, parties: { A: alice.address }, assets: { '*': 'EUR' }, ...members } }, [
    alice,
  ]);

async function instanceOf(local, bytecode, members?, terms?) {
  const { contract_id } = await applied(local, deployment(local, bytecode, members));
  const { instance_id } = await applied(local, agreement(local, contract_id, terms));
  return (name, inputs?) => local.call(instance_id, alice, name, inputs);
}

const largestSeal = (local) =>
  sealsOf(local.store.state, alice.address)
    .filter(({ asset }) => asset === 'EUR')
    .reduce((a, b) => (a.units > b.units ? a : b)).id;
const euros = (local, amount) => ({ payments: { x: { amount, seals: [largestSeal(local)] } } });
const takes = (type, name) => `PUSH ${type} :${name}\nAINST ${type} ${name}\nASTORE ${name}`;
const inAnHour = (name) => `PUSH instant now\nPUSH duration 1h\nADD\nTRIGGER ${name}`;

const ARITHMETIC = {
  months: ['PUSH instant now', 'PUSH duration 1M\nADD'],
  'dates as text': ['PUSH instant now', 'DUP\nDUP\nJOIN\nPOP'],
  division: ['PUSH real 12345678901234567890123456789.123456789', 'DUP\nDUP\nDIV\nPOP'],
  'numbers as text': ['PUSH real 12345678901234567890123456789.123456789', 'DUP\nDUP\nJOIN\nPOP'],
  'dates to load': ['', 'PUSH time 2027-01-31T10:00:00Z\nPUSH time 2027-01-31T10:00:00Z\nJOIN\nPOP'],
  'durations compared': ['PUSH duration 1M', 'PUSH duration 9000Y\nPUSH duration 1D\nISLT\nPOP'],
};

/** Each goes on until the meter stops it. */
const FUNCTIONS = {
  powers: 'PUSH real 1.999999999999999999\nPUSH real 120.999999999999999999\nCALL pow 2\nPOP',
  hashes: 'ALOAD t\nCALL sha256 1\nPOP',
  'business days': 'PUSH instant now\nPUSH real 2000\nCALL add_business_days 2\nPOP',
  quarters: 'PUSH instant now\nPUSH str quarter\nCALL end_of 2\nPOP',
};
const CALENDAR = calendarOf(
  zoneRule('Europe/Rome'),
  list(500, (i) => new Date(START_MS + i * 120 * HOUR_MS).toISOString().slice(0, 10)),
);

/** Sixteen fields of control characters, as long as they can be, and as many messages. */
const TEXTS = `fn agreement A S\nglobal:\n${times(16, (i) => `GINST str t${i}`)}\nstart:\nHALT
fn S A f S str\nargs:\n${takes('str', 't')}\nstart:\n${times(16, (i) => `ALOAD t\nGSTORE t${i}`)}
${times(CAPS.effects - 17, () => 'ALOAD t\nSEND A')}\n${inAnHour('o')}\nHALT
obligation S o S\nstart:\n${times(16, (i) => `GLOAD t${i}\nGLOAD t0\nJOIN\nGSTORE t${i}`)}
${times(CAPS.effects - 16, () => 'GLOAD t0\nSEND A')}\nPUSH instant now\n%\nHALT`;

const POT = longName('pot');
const pays = times(CAPS.effects - 2, () => `PUSH real 0.01\nGLOAD ${POT}\nGLOAD A\nMOVEPART`);
const PAYMENTS = `fn agreement A S\nglobal:\nGINST asset ${POT}\nstart:\nHALT
fn S A f S asset\nargs:\n${takes('asset', 'x')}\nstart:\nALOAD x\nGLOAD ${POT}\nMOVE\n${pays}\n${inAnHour('o')}\nHALT
obligation S o S\nstart:\n${pays}\nPUSH instant now\n%\nHALT`;

const SLOW = ARITHMETIC.months[1];

/** A call, then the obligation that it schedules alone, then a call that settles two which are just light enough. */
function withObligation(name, bytecode, inputs) {
  const light = bytecode.replace(/(obligation S o S\nstart:\n)[^%]*/, '$1PUSH instant now\n') + '\n'.repeat(400);
  const scheduled = async (local, count, program = bytecode) => {
    const call = await instanceOf(local, filled(program, SLOW));
    for (let made = 0; made < count; made++) await applied(local, call('f', inputs(local)));
    if (count > 0) local.timeMs += HOUR_MS;
    return call;
  };
  return {
    [`call: ${name}`]: async (local) => [(await scheduled(local, 0))('f', inputs(local))],
    [`obligation: ${name}`]: async (local) => (await scheduled(local, 1), []),
    [`call behind deadlines: ${name}`]: async (local) => [(await scheduled(local, 2, light))('f', inputs(local))],
  };
}

async function manySeals(local, count) {
  const faucet = () => local.request({ faucet: { account: alice.address, symbol: 'EUR', amount: '1' } });
  await local.commit(list(count, faucet));
  return local.sealIds(alice);
}

export const COSTLY = {
  ...Object.fromEntries(
    Object.entries(ARITHMETIC).map(([name, [start, unit]]) => [
      `call: ${name}`,
      async (local) => [
        (
          await instanceOf(local, filled(`fn agreement A S\nstart:\nHALT\nfn S A f S\nstart:\n${start}\n%\nHALT`, unit))
        )('f'),
      ],
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, unit]) => [
      `call: ${name}`,
      async (local) => {
        const start = `version 2\nfn agreement A S\nstart:\nHALT\nfn S A f S str\nargs:\n${takes('str', 't')}\nstart:\n%\nHALT`;
        const call = await instanceOf(local, filled(start, unit), {}, { calendar: CALENDAR });
        return [call('f', { arguments: { t: '語'.repeat(16_384) } })];
      },
    ]),
  ),
  async 'call: named series replaced'(local) {
    const count = DEFAULT_CHAIN_LIMITS.deadlines_per_instance;
    const repeat = (i) =>
      `PUSH instant now\nPUSH duration 1M\nADD\nPUSH duration 1M\nPUSH real 117\nREPEAT ${longName(i)} times`;
    const obligations = times(count, (i) => `obligation S ${longName(i)} S ${longName(i)}\nstart:\nHALT`);
    const start = `version 2\nfn agreement A S\nstart:\nHALT\nfn S A f S\nstart:\n${times(count, repeat)}\nPUSH instant now\n%\nHALT\n${obligations}`;
    const call = await instanceOf(local, filled(start, SLOW), {}, { calendar: CALENDAR });
    await applied(local, call('f'));
    return [call('f')];
  },
  async 'agreement: series that start in the past'(local) {
    const name = longName('o');
    const repeat = () => `PUSH instant 1100-01-01\nPUSH duration 1M\nPUSH real 117\nREPEAT ${name} times`;
    const series = times(DEFAULT_CHAIN_LIMITS.deadlines_per_instance, repeat);
    const start = `version 2\nfn agreement A S\nstart:\n${series}\nPUSH instant now\n%\nHALT\nobligation T ${name} T\nstart:\nHALT`;
    const { contract_id } = await applied(local, deployment(local, filled(start, SLOW)));
    return [agreement(local, contract_id, { calendar: CALENDAR })];
  },
  ...withObligation('texts', TEXTS, () => ({ arguments: { t: CONTROL } })),
  ...withObligation('payments', PAYMENTS, (local) => euros(local, '10')),
  async 'call behind a light backlog'(local) {
    const start = `fn agreement A S\nstart:\nHALT\nfn S A f S\nstart:\n${inAnHour('o')}\nHALT\nobligation S o S\nstart:\nPUSH instant now\n%\nHALT`;
    const call = await instanceOf(local, filled(start + '\n'.repeat(400), SLOW));
    for (let made = 0; made < 2; made++) await applied(local, call('f'));
    local.timeMs += HOUR_MS;
    return [call('f')];
  },
  async 'call: long texts compared'(local) {
    const start = `fn agreement A S\nstart:\nHALT\nfn S A f S str\nargs:\n${takes('str', 't')}\nstart:\n%\nHALT`;
    const call = await instanceOf(local, filled(start, 'ALOAD t\nDUP\nJOIN\nALOAD t\nDUP\nJOIN\nISEQ\nPOP'));
    return [call('f', { arguments: { t: '語'.repeat(16_384) } })];
  },
  async 'call: deadlines due at once'(local) {
    const name = longName('o');
    const schedule = times(
      DEFAULT_CHAIN_LIMITS.deadlines_per_instance,
      (i) => `PUSH instant now\nPUSH duration ${i}s\nSUB\nTRIGGER ${name}`,
    );
    const start = `fn agreement A S\nstart:\nHALT\nfn S A f S\nstart:\n${schedule}\nHALT\nobligation S ${name} S\nstart:\nPUSH instant now\n%\nHALT`;
    return [(await instanceOf(local, filled(start, SLOW)))('f')];
  },
  async 'call: overloads that refuse an argument'(local) {
    const overloads = times(CAPS.overloads, () => `fn S A f S time\nargs:\n${takes('time', 't')}\nstart:\nHALT`);
    const call = await instanceOf(local, `fn agreement A S\nstart:\nHALT\n${overloads}`);
    return [call('f', { arguments: { t: '1h '.repeat(5_400) } })];
  },
  async 'call: overloads that lack its names'(local) {
    const name = (i) => `${'ab'.repeat(28)}${i}`;
    const args = times(CAPS.parameters / CAPS.overloads, (i) => takes('int', name(`xyz${i}`)));
    const types = list(CAPS.parameters / CAPS.overloads, () => 'int').join();
    const overloads = times(CAPS.overloads, () => `fn S A f S ${types}\nargs:\n${args}\nstart:\nHALT`);
    const call = await instanceOf(local, `fn agreement A S\nstart:\nHALT\n${overloads}`);
    return [call('f', { arguments: Object.fromEntries(list(CAPS.parameters, (i) => [name(i), '1'])) })];
  },
  async 'call: a misspelt name'(local) {
    const name = (i) => `${'ab'.repeat(28)}${i}`;
    const functions = times(CAPS.clauses, (i) => `fn S A ${name(i)} S\nstart:\nHALT`);
    return [(await instanceOf(local, `fn agreement A S\nstart:\nHALT\n${functions}`))(`ba${name('xyz').slice(2)}`)];
  },
  async 'call: seals'(local) {
    const names = ['a', 'b', 'c', 'd'];
    const start = `fn agreement A S\nstart:\nHALT\nfn S A f S ${names.map(() => 'asset').join()}\nargs:\n${names.map((name) => takes('asset', name)).join('\n')}\nstart:\nPUSH instant now\n%\nHALT`;
    const call = await instanceOf(local, filled(start, SLOW));
    const seals = await manySeals(local, 950);
    return [
      call('f', {
        payments: Object.fromEntries(names.map((name) => [name, { amount: '1', seals: seals.splice(0, 238) }])),
      }),
    ];
  },
  async 'call: a huge interface'(local) {
    const bytecode = 'fn agreement A S\nstart:\nHALT\nfn S A f S\nstart:\nHALT';
    return [(await instanceOf(local, bytecode, { interface: list(1_300_000, () => []) }))('f')];
  },
  async agreement(local) {
    const globals = `${times(CAPS.assets, (i) => `GINST asset ${longName(i)}`)}\n${times(16, (i) => `GINST str t${i}`)}`;
    const stores = `${times(16, (i) => `ALOAD t\nGSTORE t${i}`)}\n${times(CAPS.effects - 16, () => 'ALOAD t\nSEND A')}`;
    const start = `fn agreement A S str\nglobal:\n${globals}\nargs:\n${takes('str', 't')}\nstart:\n${stores}\nPUSH instant now\n%\nHALT`;
    const { contract_id } = await applied(local, deployment(local, filled(start, SLOW)));
    return [agreement(local, contract_id, { arguments: { t: CONTROL } })];
  },
  merge: async (local) => [
    local.request({ merge: { owner: alice.address, seals: (await manySeals(local, 255)).slice(0, 256) } }, [alice]),
  ],
  governance: async (local) => [
    local.request(
      { governance: { add_members: list(660, (i) => ({ address: keyNamed(`m${i}`).address, may_issue: true })) } },
      validatorKeys,
    ),
  ],
  issue: async (local) => [
    local.request({ issue: { issuer: alice.address, symbol: 'X'.repeat(64), decimals: 18, supply: '9'.repeat(37) } }, [
      alice,
    ]),
  ],
};

export const COSTLY_DEPLOYMENTS = {
  'deployment: most lines': async (local) => [
    deployment(local, filled('fn agreement A S\nstart:\n%\nHALT', 'PUSH time 2027-01-31T10:00:00Z')),
  ],
  'deployment: a huge interface': async (local) => [
    deployment(local, 'fn agreement A S\nstart:\nHALT', { interface: list(590_000, () => ({ a: 1 })).slice(70_000) }),
  ],
  'deployment: refused': async (local) => [
    deployment(local, `fn agreement A S\nstart:\n${'OR\n'.repeat(1_000_000)}HALT`),
  ],
};

/** A chain on which the case is set up, and what its block is to hold. */
export async function prepared(setUp) {
  const local = await localChain();
  return { local, requests: await setUp(local) };
}
