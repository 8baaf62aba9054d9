// The steps of a scenario, and how each is written.
import { sortedHolidays } from '../calendar/holidays.js';
import { zoneRule } from '../calendar/zone-rule.js';
import { parseDuration, type Duration } from '../protocol/values/duration.js';
import { quote } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import { parseInstant } from '../protocol/values/time.js';
import type { Argument } from '../protocol/values/value.js';
import type { Zone } from '../protocol/values/zone.js';
import { scenarioError } from './error-codes.js';

/** How the world stands before the agreement. */
export type Given =
  /** A date is kept as it is written, because the zone in which to read it may come later. */
  | { kind: 'start'; date: string }
  | { kind: 'zone'; zone: Zone }
  | { kind: 'holidays'; dates: string[] }
  | { kind: 'decimals'; symbol: string; decimals: number }
  /** No members: every asset group that nothing else names. */
  | { kind: 'use'; symbol: string; members: string[] }
  /** No party: everyone. */
  | { kind: 'funds'; party: string | undefined; amount: string; symbol: string };

export type Act =
  | { kind: 'agree'; values: Values }
  | { kind: 'call'; party: string; function: string; values: Values }
  | { kind: 'wait'; duration: Duration }
  | { kind: 'wait-until'; date: string };

/** An error's code, and a part of its message. */
export interface Cause {
  code: string | undefined;
  text: string | undefined;
}

export type Expectation =
  | ({ kind: 'refusal' | 'failed-deadline' } & Cause)
  | { kind: 'state'; state: string }
  | { kind: 'holding'; asset: string; amount: string }
  | { kind: 'balance'; party: string; amount: string; symbol: string }
  | { kind: 'field'; field: string; value: string }
  | { kind: 'message'; party: string; value: string };

export type Values = ReadonlyMap<string, Argument>;
export type Step = { line: number } & ({ given: Given } | { act: Act } | { expect: Expectation });

export interface Scenario {
  title: string;
  line: number;
  /** The steps that start every scenario of the file. */
  setup: readonly Step[];
  steps: Step[];
}

/** What the capital words of a form matched. `words` has one for each, up to the first that takes the rest of the line. */
export interface Match {
  words: string[];
  rest: string;
  names: string[];
  values: Values;
}

type Form = [template: string, build: (match: Match) => { given: Given } | { act: Act } | { expect: Expectation }];

function causeForms(words: string, kind: 'refusal' | 'failed-deadline'): Form[] {
  return ['', ' CODE', ' CODE VALUE', ' VALUE'].map((tail) => [
    `expect ${words}${tail}`,
    ({ words: [code], rest }) => ({ expect: { kind, code, text: rest || undefined } }),
  ]);
}

function readDecimals(text: string): number {
  if (/^\d\d?$/.test(text) && Number(text) <= LIMITS.assetDecimals) return Number(text);
  throw scenarioError('BAD_VALUE', `An asset has 0 to ${LIMITS.assetDecimals} decimals, not ${quote(text)}.`);
}

function checkedDate(text: string): string {
  parseInstant(text);
  return text;
}

function checkedStart(text: string): string {
  if (parseInstant(text) < 0) throw scenarioError('BAD_VALUE', 'A scenario cannot start before 1970.');
  return text;
}

const agree: Form[1] = ({ values }) => ({ act: { kind: 'agree', values } });
const call: Form[1] = ({ words: [party = '', name = ''], values }) => ({
  act: { kind: 'call', party, function: name, values },
});
const use: Form[1] = ({ words: [symbol = ''], names }) => ({ given: { kind: 'use', symbol, members: names } });

/** The first that fits a line is taken. */
export const FORMS: readonly Form[] = [
  ['PARTY calls FUNCTION', call],
  ['PARTY calls FUNCTION with NAME=VALUE', call],
  ['agree', agree],
  ['agree on NAME=VALUE', agree],
  ['wait until DATE', ({ rest }) => ({ act: { kind: 'wait-until', date: checkedDate(rest) } })],
  ['wait DURATION', ({ rest }) => ({ act: { kind: 'wait', duration: parseDuration(rest) } })],
  ['start at DATE', ({ rest }) => ({ given: { kind: 'start', date: checkedStart(rest) } })],
  [
    'asset SYMBOL has COUNT decimals',
    ({ words: [symbol = '', count = ''] }) => ({ given: { kind: 'decimals', symbol, decimals: readDecimals(count) } }),
  ],
  ['use SYMBOL', use],
  ['use SYMBOL for NAMES', use],
  [
    'everyone has AMOUNT SYMBOL',
    ({ words: [amount = '', symbol = ''] }) => ({ given: { kind: 'funds', party: undefined, amount, symbol } }),
  ],
  [
    'PARTY has AMOUNT SYMBOL',
    ({ words: [party, amount = '', symbol = ''] }) => ({ given: { kind: 'funds', party, amount, symbol } }),
  ],
  ['zone VALUE', ({ rest }) => ({ given: { kind: 'zone', zone: zoneRule(rest) } })],
  [
    'holidays DATES',
    ({ rest }) => ({ given: { kind: 'holidays', dates: sortedHolidays(rest.split(/[,;] ?| (?=\d{4}-)/)) } }),
  ],
  ['expect state STATE', ({ words: [state = ''] }) => ({ expect: { kind: 'state', state: state.replace(/^@/, '') } })],
  [
    'expect ASSET holds VALUE',
    ({ words: [asset = ''], rest }) => ({ expect: { kind: 'holding', asset, amount: rest } }),
  ],
  [
    'expect PARTY has AMOUNT SYMBOL',
    ({ words: [party = '', amount = '', symbol = ''] }) => ({ expect: { kind: 'balance', party, amount, symbol } }),
  ],
  [
    'expect PARTY is told VALUE',
    ({ words: [party = ''], rest }) => ({ expect: { kind: 'message', party, value: rest } }),
  ],
  ['expect FIELD is VALUE', ({ words: [field = ''], rest }) => ({ expect: { kind: 'field', field, value: rest } })],
  ...causeForms('refusal', 'refusal'),
  ...causeForms('failed deadline', 'failed-deadline'),
];
