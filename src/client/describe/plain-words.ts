// One sentence for each thing that happens on the ledger. Each is a single line that is safe to print.
import { listInWords } from '../../protocol/words/english.js';
import type { DeadlineView, HistoryEntry } from '../../shapes/views.js';
import type { Address } from '../../protocol/keys/address.js';
import { formatAmount } from '../../protocol/values/decimal.js';
import type { Effect, Firing, Receipt } from '../../protocol/blocks/entries.js';
import { refusalOf } from '../../protocol/errors.js';
import { printable } from '../../protocol/words/text.js';
import type { Value } from '../../protocol/values/value.js';
import { parseInstant } from '../../protocol/values/time.js';
import type { Zone } from '../../protocol/values/zone.js';
import { exactTimeInWords, spanInWords, timeInWords } from './wording.js';

/** How to call accounts: by their role in an instance, or else by a name that the reader knows. */
export interface Names {
  parties?: Readonly<Record<string, Address>>;
  nameOf?: (address: Address) => string | undefined;
  /** The agreement's. Times are given in its zone, or else in UTC. */
  calendar?: Zone | undefined;
}

/** A block takes a moment to make, and so every deadline is settled a little after it is due. */
const ON_TIME_MS = 5_000;

const UNIT_WORDS: Readonly<Record<string, string>> = {
  Y: 'year',
  M: 'month',
  D: 'day',
  h: 'hour',
  m: 'minute',
  s: 'second',
  ms: 'millisecond',
};

/** `2 hours 30 minutes`, `2027-03-01 09:30:00 UTC`, `"a red bike"`. */
export function describeValue({ type, value }: Value, { calendar }: Names = {}): string {
  if (type === 'text') return printable(JSON.stringify(value));
  if (type === 'instant' && !refusalOf(() => parseInstant(value)))
    return exactTimeInWords(parseInstant(value), calendar);
  if (type !== 'duration') return printable(value);
  const words = value.replace(/([+-]?)(\d+)(ms|[YMDhms])/g, (_, sign: string, count: string, unit: string) => {
    return `${{ '+': 'plus ', '-': 'minus ' }[sign] ?? ''}${count} ${UNIT_WORDS[unit]}${count === '1' ? '' : 's'} `;
  });
  return printable(words.trimEnd());
}

/** The breaking of seals and their change, which a person can skip. */
export function isBookkeeping(effect: Effect): boolean {
  return effect.type === 'spend' || (effect.type === 'seal' && effect.reason === 'change');
}

/**
 * @example
 * describeEffect(effect, { parties }); // Owner is paid 12.00 EUR from rent.
 */
export function describeEffect(effect: Effect, names: Names = {}): string {
  const words = effectInWords(effect, names);
  return printable(/[.!?]"$/.test(words) ? words : `${words}.`);
}

/**
 * @example
 * describeEntry(entry, { parties }); // Renter called pay, paying 12.00 EUR; the contract went to @InUse.
 */
export function describeEntry(entry: HistoryEntry, names: Names = {}): string {
  if (entry.type === 'obligation') return printable(`${firingInWords(entry, names)}.${lateness(entry, names)}`);
  const who = listInWords((entry.caller ? [entry.caller] : entry.accounts).map((account) => called(account, names)));
  if (entry.status === 'applied') return printable(`${receiptInWords(entry, who)}.`);
  const attempt = entry.type === 'call' ? `call of ${entry.function}` : `${entry.type} request`;
  return printable(`The ${attempt}${who && ` by ${who}`} failed (${entry.error?.code}), and changed nothing.`);
}

/**
 * @example
 * describeDeadline(deadline); // At 2027-03-01 11:00:00 UTC, unless a party acts first: Owner is paid 12.00 EUR, ...
 */
export function describeDeadline(deadline: DeadlineView, names: Names = {}): string {
  const { due, from, to, label, occurrence, guard, can_run, if_nobody_acts: outcome } = deadline;
  const isPlain = label === undefined && occurrence === undefined;
  const at = timeInWords(due, names.calendar) + (isPlain ? '' : ` (${deadlineTitle(deadline)})`);
  if (!can_run) return printable(`The deadline at ${at} no longer applies: the contract cannot be in @${from} again.`);
  if (outcome.status === 'dropped' && !outcome.reason) {
    const what = from === to ? 'a deadline runs' : `the contract goes to @${to}`;
    return printable(
      `At ${at} ${what}, but only if ${from === to ? 'the contract' : 'it'} is in @${from} then${guard ? ` and ${guard}` : ''}.`,
    );
  }
  if (outcome.error) return printable(`At ${at}, as things stand, the deadline will fail (${outcome.error.code}).`);
  return printable(`At ${at}, unless a party acts first: ${outcomeOf(deadline, names)}.`);
}

/** `eviction`, `rent 2 of 12`, `deadline 2 of 12, line 8`. The line tells unnamed ones apart. */
export function deadlineTitle(
  deadline: Partial<Pick<DeadlineView, 'label' | 'occurrence' | 'count' | 'line'>>,
): string {
  const { label, occurrence, count, line } = deadline;
  const place = occurrence === undefined ? '' : ` ${occurrence} of ${count}`;
  return printable(label === undefined ? `deadline${place}${line ? `, line ${line}` : ''}` : label + place);
}

/** What a deadline does if nobody acts, for a row of a schedule. */
export function outcomeInWords(deadline: DeadlineView, names: Names): string {
  return printable(outcomeOf(deadline, names));
}

/** When a deadline falls, or all those of a series: `2027-03-01 00:00:00 UTC and then every month, 12 times in all`. */
export function timesInWords(
  { due, every, count = 1 }: { due: number; every?: string; count?: number },
  names: Names,
): string {
  const first = timeInWords(due, names.calendar);
  if (every === undefined || count === 1) return first;
  const period = describeValue({ type: 'duration', value: every }).replace(/^1 (?=\w+$)/, '');
  return `${first} and then every ${period}, ${count} times in all`;
}

function outcomeOf(
  { from, guard, if_nobody_acts: { status, effects, error, reason } }: DeadlineView,
  names: Names,
): string {
  if (reason === 'cancelled') return 'nothing happens, as an earlier deadline cancels it';
  if (reason === 'condition') return `it is passed over, as ${guard ?? 'its condition'} is false then`;
  if (status === 'dropped')
    return error ? 'what it does is not worked out yet' : `it is passed over, as the contract is not in @${from} then`;
  if (error) return `it fails (${error.code})`;
  const told = effects.filter((effect) => effects.length === 1 || effect.type !== 'state' || effect.from !== effect.to);
  return told.map((effect) => effectInWords(effect, names).replace(/^The /, 'the ')).join('; ');
}

function called(address: Address, { parties = {}, nameOf }: Names): string {
  const roles = Object.keys(parties).filter((role) => parties[role] === address);
  return roles.join('/') || (nameOf?.(address) ?? address);
}

function effectInWords(effect: Effect, names: Names): string {
  switch (effect.type) {
    case 'spend':
      return `${called(effect.owner, names)} spends a seal of ${effect.amount} ${effect.asset}`;
    case 'seal': {
      const how = {
        change: 'back as change',
        issue: 'newly issued',
        mint: 'newly minted',
        merge: 'in one seal',
        faucet: 'from the faucet',
      };
      return `${called(effect.owner, names)} gets ${effect.amount} ${effect.asset} ${how[effect.reason]}`;
    }
    case 'move':
      return `${effect.amount} ${effect.asset} moves from ${effect.from} to ${effect.to}`;
    case 'payment': {
      const name = names.nameOf?.(effect.owner);
      return `${effect.role}${name ? ` (${name})` : ''} is paid ${effect.amount} ${effect.asset} from ${effect.from}`;
    }
    case 'set':
      return `${effect.field} is set to ${describeValue({ type: effect.value_type, value: effect.value }, names)}`;
    case 'message': {
      const told = describeValue({ type: effect.value_type, value: effect.value }, names);
      return `${listInWords(effect.to)} ${effect.to.length === 1 ? 'is' : 'are'} told ${told}`;
    }
    case 'deadline':
      return `${effect.label === undefined ? 'A deadline' : `The deadline ${effect.label}`} is set for ${timesInWords(effect, names)}`;
    case 'cancel':
      return `The deadline ${effect.label}, which was due at ${timeInWords(effect.due, names.calendar)}, is ${effect.reason}`;
    case 'state':
      return `The contract ${stateChange(effect, { starts: 'starts in', stays: 'stays in', goes: 'goes to' })}`;
  }
}

function stateChange(
  { from, to }: Effect & { type: 'state' },
  verbs: Record<'starts' | 'stays' | 'goes', string>,
): string {
  return `${from === null ? verbs.starts : from === to ? verbs.stays : verbs.goes} @${to}`;
}

/** What followed from a step: who was paid, and where the contract went. */
function consequences(effects: readonly Effect[]): string {
  const parts = effects.flatMap((effect) => {
    if (effect.type === 'payment') return `${effect.role} was paid ${effect.amount} ${effect.asset}`;
    if (effect.type !== 'state') return [];
    return `the contract ${stateChange(effect, { starts: 'started in', stays: 'stayed in', goes: 'went to' })}`;
  });
  return parts.length > 0 ? `; ${listInWords(parts)}` : '';
}

function firingInWords(firing: Firing, { calendar }: Names): string {
  const { due, status, error, effects, state, label, occurrence, reason } = firing;
  const title =
    label === undefined && occurrence === undefined
      ? ''
      : ` (${label === undefined ? `${occurrence} of ${firing.count}` : deadlineTitle(firing)})`;
  const deadline = `The deadline of ${timeInWords(due, calendar)}${title}`;
  const passed = `${deadline} passed`;
  if (status === 'dropped') {
    const cause = reason === 'condition' ? 'its condition was false' : `the contract was in @${state}`;
    return `${occurrence === undefined ? `${passed} without effect` : `${deadline} was passed over`}, as ${cause}`;
  }
  return error ? `${passed}, but what it required failed (${error.code})` : passed + consequences(effects);
}

function lateness({ due, time }: Firing, { calendar }: Names): string {
  return time - due > ON_TIME_MS
    ? ` It was settled ${spanInWords(time - due)} late, at ${timeInWords(time, calendar)}.`
    : '';
}

function receiptInWords(receipt: Receipt, who: string): string {
  const { effects } = receipt;
  const made = listInWords(effects.flatMap((each) => (each.type === 'seal' ? `${each.amount} ${each.asset}` : [])));
  switch (receipt.type) {
    case 'call': {
      const paid = netPayments(effects);
      return `${who} called ${receipt.function}${paid && `, paying ${paid}`}${consequences(effects)}`;
    }
    case 'agreement':
      return `${who} agreed${consequences(effects)}`;
    case 'deploy':
      return `${who} deployed contract ${receipt.contract_id}`;
    case 'issue':
      return `${who} issued ${made || 'an asset'}`;
    case 'mint':
      return `${who} minted ${made}`;
    case 'merge':
      return `${who} merged ${effects.length - 1} seals into one of ${made}`;
    case 'faucet':
      return `The faucet gave ${who} ${made}`;
    case 'governance':
      return "The validators changed the chain's validators, members or rules";
    case 'warp':
      return "The chain's clock was moved forward";
  }
}

/** What the caller spent, less the change, by asset. */
export function netPayments(effects: readonly Effect[]): string {
  const net = new Map<string, { units: bigint; decimals: number }>();
  for (const effect of effects) {
    if (effect.type !== 'spend' && effect.type !== 'seal') continue;
    const [whole = '', fraction = ''] = effect.amount.split('.');
    const units = BigInt(whole + fraction) * (effect.type === 'spend' ? 1n : -1n);
    net.set(effect.asset, { units: units + (net.get(effect.asset)?.units ?? 0n), decimals: fraction.length });
  }
  const paid = [...net].filter(([, { units }]) => units > 0n);
  return listInWords(paid.map(([asset, { units, decimals }]) => `${formatAmount(units, decimals)} ${asset}`));
}
