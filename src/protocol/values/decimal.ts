// Exact decimals and amounts of assets. How they are read from text is a consensus rule.
import { quote, StipulaError } from '../errors.js';
import { counted } from '../words/english.js';
import { tidyTyped } from './typed-text.js';
import type { AssetKind } from './value.js';

/** A number times 10^18. Add, subtract and compare them as they are. */
export type Decimal = bigint;

export const DECIMAL_PLACES = 18;
const WHOLE_DIGITS = 38;
export const DECIMAL_ONE: Decimal = 10n ** BigInt(DECIMAL_PLACES);
const DECIMAL_BOUND = 10n ** BigInt(WHOLE_DIGITS + DECIMAL_PLACES);
const POWERS_OF_TEN = Array.from({ length: DECIMAL_PLACES + 1 }, (_, exponent) => 10n ** BigInt(exponent));
const NUMERAL = /^([+-]?)(?=\.?\d)(\d{0,200})(?:\.(\d{1,200}))?$/;

type Refusal = 'INVALID_NUMBER' | 'INVALID_AMOUNT';

function powerOfTen(exponent: number): bigint {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}

export function isDecimalInRange(value: Decimal): boolean {
  return value < DECIMAL_BOUND && value > -DECIMAL_BOUND;
}

/** Cut toward zero. The result may be out of range. */
export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  return (a * b) / DECIMAL_ONE;
}

/** Cut toward zero. The divisor is not zero; the result may be out of range. */
export function divideDecimals(a: Decimal, b: Decimal): Decimal {
  return (a * DECIMAL_ONE) / b;
}

export function unitsToDecimal(units: bigint, decimals: number): Decimal {
  return units * powerOfTen(DECIMAL_PLACES - decimals);
}

/** Cut toward zero. */
export function decimalToUnits(value: Decimal, decimals: number): bigint {
  return value / powerOfTen(DECIMAL_PLACES - decimals);
}

function whyNoNumeral(text: string): string {
  if (/^[+-]?\d{1,3},\d{3}$/.test(text)) {
    const [grouped, fraction] = [text.replace(',', ''), text.replace(',', '.').replace(/\.?0*$/, '')];
    return `is ambiguous: a comma can mark thousands or decimals. Write ${grouped} or ${fraction}`;
  }
  if (/^[+-]?\d[\d.]*[,' ][\d.,' ]+$/.test(text)) {
    return 'has a separator that can be misread. Write only digits, with a point before the decimals, as in 1500.25';
  }
  return 'is not a number. Write digits, with a point before the decimals, as in 12.5';
}

/** The numeral times 10^places. `limit` names what allows no more places. */
function readScaled(numeral: string, typed: string, places: number, code: Refusal, limit: string): bigint {
  const match = NUMERAL.exec(numeral);
  if (!match) throw new StipulaError(code, `${quote(typed)} ${whyNoNumeral(numeral)}.`);
  const [, sign, whole = '', fraction = ''] = match;
  if (fraction.length > places && /[1-9]/.test(fraction.slice(places))) {
    const allowed = places === 0 ? 'no decimal places' : counted(places, 'decimal place');
    throw new StipulaError(code, `${quote(typed)} is finer than ${limit}, which has ${allowed}.`);
  }
  if (whole.length > WHOLE_DIGITS && /[1-9]/.test(whole.slice(0, -WHOLE_DIGITS))) {
    throw new StipulaError(code, `${quote(typed)} is too large: at most ${WHOLE_DIGITS} digits come before the point.`);
  }
  const kept = fraction.slice(0, places);
  const magnitude = BigInt(whole + kept) * powerOfTen(places - kept.length);
  return sign === '-' ? -magnitude : magnitude;
}

/** Reads `12`, `-0.5` or `.5` exactly, or throws INVALID_NUMBER with the cause. */
export function parseDecimal(text: string): Decimal {
  const numeral = NUMERAL.test(text) ? text : tidyTyped(text);
  return readScaled(numeral, text, DECIMAL_PLACES, 'INVALID_NUMBER', 'a number');
}

/** The shortest exact form. */
export function formatDecimal(value: Decimal): string {
  const text = formatAmount(value, DECIMAL_PLACES);
  let end = text.length;
  while (text[end - 1] === '0') end--;
  return text.slice(0, text[end - 1] === '.' ? end - 1 : end);
}

/** Splits `12.5 EUR`, `12.5EUR` or `EUR 12.5`. Text without a symbol is all numeral. */
export function splitAmount(text: string): { numeral: string; symbol: string | undefined } {
  if (NUMERAL.test(text)) return { numeral: text, symbol: undefined };
  const tidy = tidyTyped(text);
  const parts =
    /^(?<numeral>[+-]?[\d.,]+) (?<symbol>[^ ]*[^\d.,' ][^ ]*)$/.exec(tidy) ??
    /^(?<numeral>[+-]?[\d.,]+)(?<symbol>[A-Za-z]{2}\w*)$/.exec(tidy) ??
    /^(?<symbol>[A-Za-z][^ ]*) (?<numeral>[+-]?[\d.,]+)$/.exec(tidy);
  return { numeral: parts?.groups?.['numeral'] ?? tidy, symbol: parts?.groups?.['symbol'] };
}

/** Reads `12.5` or `12.5 EUR` into the asset's smallest units, or throws INVALID_AMOUNT with the cause. */
export function parseAmount(text: string, kind: AssetKind): bigint {
  const { numeral, symbol } = splitAmount(text);
  if (symbol !== undefined && symbol !== kind.symbol) {
    throw new StipulaError('INVALID_AMOUNT', `${quote(text)} is not an amount of ${kind.symbol}.`);
  }
  const units = readScaled(numeral, text, kind.decimals, 'INVALID_AMOUNT', kind.symbol);
  if (units < 0n) throw new StipulaError('INVALID_AMOUNT', `${quote(text)} is negative, which an amount cannot be.`);
  return units;
}

/** With all the asset's decimals: `988.00`. */
export function formatAmount(units: bigint, decimals: number): string {
  if (units < 0n) return `-${formatAmount(-units, decimals)}`;
  if (decimals === 0) return units.toString();
  const digits = units.toString().padStart(decimals + 1, '0');
  return `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}
