// The calendar that an agreement gets on this chain. It is loaded only to agree, because it brings the loader with it.
import { calendarOf, sharedOffset } from '../../calendar/choice.js';
import { UTC, zoneRule } from '../../calendar/zone-rule.js';
import { protocolTooOld } from '../../ledger/error-codes.js';
import type { Argument } from '../../protocol/values/value.js';
import type { Calendar } from '../../protocol/values/zone.js';
import type { NodeStatus } from '../../shapes/status.js';
import { loadProgram } from '../../svm/load/loader.js';
import type { Connection } from '../connection/connection.js';
import { RefusedError } from '../errors.js';
import { rulesIn } from './chain-rules.js';

export interface CalendarChoice {
  /** `Europe/Rome`, `UTC` or `+01:00`. The default is the offset that all agreed dates are written with, or else UTC. */
  zone?: string;
  /** Dates that are no business days, as in `2027-12-25`. */
  holidays?: readonly string[];
}

export async function agreedCalendar(
  connection: Connection,
  bytecode: string,
  { zone, holidays, arguments: terms }: CalendarChoice & { arguments?: Readonly<Record<string, Argument>> },
): Promise<Calendar | undefined> {
  const named = zone === undefined ? undefined : zoneRule(zone);
  const calendar = calendarOf(named ?? sharedOffset(loadProgram(bytecode).agreement.parameters, terms), holidays);
  if (!calendar) return undefined;
  if (rulesIn(await connection.ask<NodeStatus>('/v1/status')).hasCalendars) return calendar;
  // An offset that nobody asked for gives way.
  if (!calendarOf(named ?? UTC, holidays)) return undefined;
  const { code, message } = protocolTooOld("An agreement's time zone or list of holidays");
  throw new RefusedError(code, message);
}
