// Reads an argument or a literal as its declared type. This is a consensus rule.
import { type Decimal, parseAmount, parseDecimal, splitAmount, unitsToDecimal } from '../../protocol/values/decimal.js';
import { type Duration, parseDuration } from '../../protocol/values/duration.js';
import { quote } from '../../protocol/errors.js';
import { parseInstant } from '../../protocol/values/time.js';
import { tidyTyped } from '../../protocol/values/typed-text.js';
import { own, type Argument, type AssetKind, type DeclaredType } from '../../protocol/values/value.js';
import type { Zone } from '../../protocol/values/zone.js';
import { conform } from './declared-types.js';
import { trap } from '../error-codes.js';
import { SVM_LIMITS } from '../limits.js';
import { listNames } from '../name-lists.js';
import { durationOperand, instantOperand, type Scalar } from './operand.js';

export interface InputContext {
  roles: readonly string[];
  addresses: Readonly<Record<string, string>>;
  /** Those whose symbol may follow a number. */
  kinds: readonly AssetKind[];
  timeUnit: Duration;
  /** Where a date without an offset is read. */
  zone?: Zone;
}

const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

function readNumber(text: string, kinds: readonly AssetKind[]): Decimal {
  const { symbol } = splitAmount(text);
  if (symbol === undefined) return parseDecimal(text);
  const kind = kinds.find((each) => each.symbol === symbol);
  if (kind) return unitsToDecimal(parseAmount(text, kind), kind.decimals);
  const symbols = kinds.map((each) => each.symbol);
  const orAmount = symbols.length > 0 ? ` or an amount of ${listNames(symbols, 'or')}` : '';
  return trap('INVALID_ARGUMENT', `${quote(text)} is not a number${orAmount}.`);
}

function readBool(text: string): boolean {
  const word = tidyTyped(text);
  if (/^(?:true|yes)$/i.test(word)) return true;
  return /^(?:false|no)$/i.test(word) ? false : trap('INVALID_ARGUMENT', `${quote(text)} is neither true nor false.`);
}

function readParty(text: string, { roles, addresses }: InputContext): Scalar {
  const name = roles.includes(text) ? text : roles.find((role) => own(addresses, role) === text);
  if (name !== undefined) return { type: 'party', name };
  return trap('INVALID_ARGUMENT', `${quote(text)} is not a party. The parties are ${listNames(roles)}.`);
}

function readSpan(text: string): Scalar {
  return /^[+-]?[\d.,]+$/.test(tidyTyped(text)) ? parseDecimal(text) : durationOperand(parseDuration(text));
}

function readText(text: string, type: DeclaredType, context: InputContext): Scalar {
  switch (type) {
    case 'number':
    case 'integer':
      return readNumber(text, context.kinds);
    case 'bool':
      return readBool(text);
    case 'text':
      return text;
    case 'party':
      return readParty(text, context);
    case 'instant':
      return instantOperand(parseInstant(text, context.zone));
    case 'duration':
    case 'span':
      return readSpan(text);
    case 'time':
      return /\d[-/]\d|[a-z,] \d{4}\b/i.test(tidyTyped(text))
        ? instantOperand(parseInstant(text, context.zone))
        : readSpan(text);
    case 'open':
      return PLAIN_DECIMAL.test(text) ? parseDecimal(text) : text;
  }
}

/** Throws a StipulaError whose message gives the cause. */
export function readInput(input: Argument, type: DeclaredType, context: InputContext): Scalar {
  if (typeof input === 'string' && input.length > SVM_LIMITS.textLength) {
    trap('INVALID_ARGUMENT', `It is longer than ${SVM_LIMITS.textLength} characters.`);
  }
  return conform(typeof input === 'string' ? readText(input, type, context) : input, type, context.timeUnit, 'It');
}
