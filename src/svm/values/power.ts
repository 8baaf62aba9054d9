// Powers of decimals, in whole numbers alone, so that every node gets the same digits.
import { type Decimal, DECIMAL_ONE } from '../../protocol/values/decimal.js';
import { trap } from '../error-codes.js';
import { checkedNumber } from './operand.js';

/**
 * Binary places of the working values. A result has up to 187 bits, and an exponent that leaves it in range multiplies
 * the logarithm's error by under 2^67. That leaves over 80 bits, of which the series' rounding takes 12.
 */
const BITS = 336n;
const ONE = 1n << BITS;
/** Of the last decimal place: above the error, so that an exact result such as pow(4, 0.5) is not cut to the one below. */
const NUDGE = ONE >> 60n;

/** The logarithm of (1 + z) / (1 - z). For z from 0 to a third, each term gives over three bits. */
function logSeries(z: bigint): bigint {
  const square = (z * z) >> BITS;
  let sum = 0n;
  for (let term = z, divisor = 1n; term > 0n; term = (term * square) >> BITS, divisor += 2n) sum += term / divisor;
  return 2n * sum;
}

const LOG_TWO = logSeries(ONE / 3n);

function logOfWhole(whole: bigint): bigint {
  const twos = BigInt(whole.toString(2).length - 1);
  const rest = (whole << BITS) >> twos;
  return twos * LOG_TWO + logSeries(((rest - ONE) << BITS) / (rest + ONE));
}

const LOG_DECIMAL_ONE = logOfWhole(DECIMAL_ONE);

/** Beyond this many doublings a result is out of range, and beyond as many halvings it is zero. */
const MOST_DOUBLINGS = 128n;

function positivePower(base: Decimal, exponent: Decimal): Decimal {
  const log = ((logOfWhole(base) - LOG_DECIMAL_ONE) * exponent) / DECIMAL_ONE;
  const doublings = log / LOG_TWO - (log < 0n ? 1n : 0n);
  if (doublings < -MOST_DOUBLINGS) return 0n;
  if (doublings > MOST_DOUBLINGS) return checkedNumber(DECIMAL_ONE << MOST_DOUBLINGS);
  const rest = log - doublings * LOG_TWO;
  let sum = 0n;
  for (let term = ONE, count = 1n; term > 0n; term = ((term * rest) >> BITS) / count++) sum += term;
  return checkedNumber((((sum * DECIMAL_ONE) << doublings) + NUDGE) >> BITS);
}

/** Cut toward zero, as a product is. A result that has 18 places or fewer is exact. */
export function power(base: Decimal, exponent: Decimal): Decimal {
  if (exponent === 0n) return DECIMAL_ONE;
  if (base === 0n) return exponent > 0n ? 0n : trap('DIVISION_BY_ZERO', 'It raises zero to a negative power.');
  if (base > 0n) return positivePower(base, exponent);
  if (exponent % DECIMAL_ONE !== 0n) trap('OUT_OF_DOMAIN', 'A negative number has no power with a fraction.');
  const size = positivePower(-base, exponent);
  return (exponent / DECIMAL_ONE) % 2n === 0n ? size : -size;
}
