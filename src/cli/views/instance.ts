// An instance, in the order of a party's questions.
import { describeValue, type Names } from '../../client/describe/plain-words.js';
import { pendingDeadlines } from '../../client/describe/schedule.js';
import { counted, listInWords } from '../../protocol/words/english.js';
import type { HistoryEntry, Holding, InstanceView } from '../../shapes/views.js';
import type { Address } from '../../protocol/keys/address.js';
import { own, type ValueType } from '../../protocol/values/value.js';
import type { OpenClause } from '../../svm/explain/open-clauses.js';
import { commandLine } from '../frame/context.js';
import { indented, styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import type { Session } from '../session/session.js';
import type { Accounts } from '../wallet/accounts.js';
import { shortId, timeInWords } from '../../client/describe/wording.js';
import { calendarLines } from './calendar.js';
import { entryLines } from './entry.js';
import { PLACEHOLDERS } from './placeholders.js';
import { SCHEDULE_ROWS, scheduleLines } from './schedule.js';

export function partyLines(parties: Readonly<Record<string, Address>>, accounts: Accounts): Line[] {
  return table(Object.entries(parties).map(([role, address]) => [role, address, accounts.nameOf(address) ?? '']));
}

function namesIn({ parties, calendar }: InstanceView, { nameOf }: Accounts): Names {
  return { parties, calendar, nameOf };
}

export function isHeld({ amount }: Holding): boolean {
  return /[1-9]/.test(amount);
}

export function holdingLines(assets: Readonly<Record<string, Holding>>): Line[] {
  const held = Object.entries(assets).filter(([, holding]) => isHeld(holding));
  return held.length > 0 ? table(held.map(([name, { amount, asset }]) => [name, `${amount} ${asset}`])) : ['Nothing.'];
}

export function historyLines(history: readonly HistoryEntry[], names: Names): Line[] {
  return history.flatMap((entry) => [
    styled('faint', `Step ${entry.step}, ${timeInWords(entry.time, names.calendar)}, block ${entry.height}`),
    ...indented(entryLines(entry, names)),
  ]);
}

/** The steps after `step`, as far as the view has them. */
export function stepsAfter({ accounts }: Session, instance: InstanceView, step: number): Line[] {
  const later = instance.history.filter((entry) => (entry.step ?? 0) > step);
  const unlisted = instance.step - step - later.length;
  return [
    ...(unlisted > 0 ? [`After ${counted(unlisted, 'earlier step')}:`] : []),
    ...historyLines(later, namesIn(instance, accounts)),
  ];
}

export function instanceLines(session: Session, instance: InstanceView, scheduleRows: number): Line[] {
  const { accounts, context } = session;
  const { instance_id, contract_id, parties, calendar, history, step } = instance;
  const earlier = step - history.length;
  const exporting = commandLine(context, 'export', shortId(instance_id), '--out', 'record.json');
  return [
    [`${instance.contract_name ?? 'The contract'} is in the state `, styled('strong', `@${instance.state}`), '.'],
    ...indented(
      table([
        ['Instance', instance_id],
        ['Contract', contract_id],
        ['As of', `${timeInWords(instance.time, calendar)}, at step ${step}`],
      ]),
    ),
    ...section('Parties', partyLines(parties, accounts)),
    ...section('Terms and other fields', fieldLines(instance)),
    ...(calendar ? calendarLines(instance) : []),
    ...section('What it holds', holdingLines(instance.assets)),
    ...outlookLines(session, instance, scheduleRows),
    ...section('What has happened', [
      ...(earlier > 0 ? [[`For the ${counted(earlier, 'step')} before these: `, exporting]] : []),
      ...historyLines(history, namesIn(instance, accounts)),
    ]),
  ];
}

/** What the parties may do now, and what happens if they do nothing. */
export function outlookLines(session: Session, instance: InstanceView, scheduleRows = SCHEDULE_ROWS.brief): Line[] {
  const { next } = instance;
  const pending = pendingDeadlines(instance);
  if (next.length === 0 && pending.length === 0) {
    const locked = Object.values(instance.assets).some(isHeld);
    const warning = locked ? styled('warning', ' What it still holds can never be paid out.') : '';
    return ['', ['The contract has come to its end: nobody can call it, and no deadline will run.', warning]];
  }
  const names = namesIn(instance, session.accounts);
  const clauses = next.flatMap((clause) => clauseLines(session, instance, clause));
  return [
    ...section('What can be done now', clauses.length > 0 ? clauses : ['Nothing, until a deadline passes.']),
    ...section('What happens by itself', scheduleLines(session.context, instance, names, scheduleRows)),
  ];
}

function fieldLines({ fields, field_types, calendar }: InstanceView): Line[] {
  const rows = Object.entries(field_types).map(([name, type]) => {
    const value = own(fields, name);
    return [
      name,
      value === undefined
        ? styled('faint', 'no value yet')
        : describeValue({ type: type as ValueType, value }, { calendar }),
    ];
  });
  return table(rows);
}

function clauseLines({ accounts, context }: Session, instance: InstanceView, clause: OpenClause): Line[] {
  const { role, parameters, payments, guard, to, blocked } = clause;
  const address = own(instance.parties, role) ?? '';
  const name = accounts.nameOf(address);
  const who = `${role}${name ? ` (${name})` : ''}`;
  if (blocked)
    return [
      [`${who} cannot call `, styled('strong', clause.function), ' as things stand.'],
      ...indented([styled('warning', blocked)]),
    ];
  const given = parameters.length > 0 ? `, giving ${listInWords(parameters.map((each) => each.name))}` : '';
  const amounts = payments.map(({ amount = 'some', asset }) => `${amount} ${asset}`);
  const paid = amounts.length > 0 ? `, paying ${listInWords(amounts)}` : '';
  const leads = to === instance.state ? `It stays in @${to}.` : `That leads to @${to}.`;
  const values = [
    ...parameters.map((each) => `${each.name}=${PLACEHOLDERS[each.type]}`),
    ...payments.map((each) => `${each.name}=${each.amount ?? 'AMOUNT'}`),
  ];
  // With the step, the command cannot act on anything that has happened since the user read this.
  const options = ['--as', accounts.label(address), '--step', String(instance.step)];
  const words = ['call', shortId(instance.instance_id), clause.function, ...values, ...options];
  return [
    [`${who} may call `, styled('strong', clause.function), `${given}${paid}. ${leads}`],
    ...indented([
      ...(guard === undefined ? [] : [`Only if ${guard}`]),
      ...(accounts.holds(address) ? [commandLine(context, ...words)] : []),
    ]),
  ];
}
