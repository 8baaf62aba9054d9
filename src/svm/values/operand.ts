// This folder has values as the machine holds them, their stored form, and how they are read and computed with.
// Promises: one set of rules. The checker and clients call these too, so what they show is what will run.
// Relies on: protocol/values for exact decimals and the calendar.
import { type Decimal, formatDecimal, isDecimalInRange, parseDecimal } from '../../protocol/values/decimal.js';
import { type Duration, formatDuration, parseDuration } from '../../protocol/values/duration.js';
import { quote } from '../../protocol/errors.js';
import { formatInstant, parseInstant } from '../../protocol/values/time.js';
import type { Value, ValueType } from '../../protocol/values/value.js';
import { movesClocks, type Zone } from '../../protocol/values/zone.js';
import { trap } from '../error-codes.js';
import type { Holder } from '../execution.js';

export interface InstantOperand {
  type: 'instant';
  ms: number;
}

export interface DurationOperand extends Duration {
  type: 'duration';
  /** Of the type `time`, which counts from 1970 where an instant is needed. */
  isTime: boolean;
}

export interface PartyOperand {
  type: 'party';
  name: string;
}

/** It names where value lies and holds none itself, so copying it copies nothing. There is one for each holder. */
export interface AssetReference {
  type: 'asset';
  holder: Holder;
  group: number;
}

/** What a variable can hold. */
export type Scalar = Decimal | boolean | string | InstantOperand | DurationOperand | PartyOperand;

/** What the stack can hold. */
export type Operand = Scalar | AssetReference;

export function checkedNumber(value: Decimal): Decimal {
  return isDecimalInRange(value) ? value : trap('OVERFLOW', 'A number has more than 38 digits before its point.');
}

export function instantOperand(ms: number): InstantOperand {
  return { type: 'instant', ms };
}

export function durationOperand({ months, ms, days }: Duration, isTime = false): DurationOperand {
  return { type: 'duration', months, ms, isTime, ...(days !== undefined && { days }) };
}

export function isAsset(operand: Operand | undefined): operand is AssetReference {
  return typeof operand === 'object' && operand.type === 'asset';
}

export function isParty(operand: Operand): operand is PartyOperand {
  return typeof operand === 'object' && operand.type === 'party';
}

export function isInstant(operand: Operand): operand is InstantOperand {
  return typeof operand === 'object' && operand.type === 'instant';
}

export function isDuration(operand: Operand): operand is DurationOperand {
  return typeof operand === 'object' && operand.type === 'duration';
}

export function typeOf(scalar: Scalar): ValueType {
  if (typeof scalar === 'object') return scalar.type;
  return typeof scalar === 'bigint' ? 'number' : typeof scalar === 'string' ? 'text' : 'bool';
}

export function canonicalText(scalar: Scalar): string {
  if (typeof scalar === 'bigint') return formatDecimal(scalar);
  if (typeof scalar !== 'object') return String(scalar);
  if (scalar.type === 'party') return scalar.name;
  return scalar.type === 'instant' ? formatInstant(scalar.ms) : formatDuration(scalar);
}

/** Where the agreement's zone moves its clocks, hours are stored as hours, since 24 of them may not be a day. */
export function toValue(scalar: Scalar, zone?: Zone): Value {
  if (isDuration(scalar)) return { type: 'duration', value: formatDuration(scalar, movesClocks(zone)) };
  return { type: typeOf(scalar), value: canonicalText(scalar) };
}

export function fromValue({ type, value }: Value): Scalar {
  switch (type) {
    case 'number':
      return parseDecimal(value);
    case 'bool':
      return value === 'true';
    case 'text':
      return value;
    case 'instant':
      return instantOperand(parseInstant(value));
    case 'duration':
      return durationOperand(parseDuration(value));
    case 'party':
      return { type, name: value };
  }
}

/** For an error: `12`, `"twelve"`. */
export function showScalar(scalar: Scalar): string {
  return typeof scalar === 'string' ? quote(scalar) : canonicalText(scalar);
}

/** For an error: `the number 12`. */
export function describeScalar(scalar: Scalar): string {
  return `the ${typeOf(scalar)} ${showScalar(scalar)}`;
}
