// Small pieces of English that the command and the page have in common.
import { counted } from '../../protocol/words/english.js';
import type { SealOrigin } from '../../shapes/views.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, NAMED_UNITS } from '../../protocol/values/duration.js';
import { formatInstant } from '../../protocol/values/time.js';
import type { Zone } from '../../protocol/values/zone.js';
import type { PaymentFacts } from './request-facts.js';

/** Long enough to stay unique among millions of ids. */
const SHORT_ID_DIGITS = 12;

export const SEAL_ORIGINS: Record<SealOrigin['origin'], string> = {
  genesis: 'Given at the start',
  issue: 'Issued',
  mint: 'Minted',
  faucet: 'From the faucet',
  change: 'Change',
  merge: 'Merged',
  payment: 'Paid',
};

/** `12.50 EUR`. The amount in a request may name its asset already. */
export function paymentInWords({ amount, asset }: Pick<PaymentFacts, 'amount' | 'asset'>): string {
  return asset && !amount.includes(asset) ? `${amount} ${asset}` : amount;
}

export function shortId(id: string): string {
  return id.slice(0, SHORT_ID_DIGITS);
}

/** Down to the second, so a deadline is never shown as later than it is: `2027-03-01 09:30:00 UTC`. */
export function timeInWords(ms: number, zone?: Zone): string {
  return exactTimeInWords(ms, zone).replace(/\.\d+/, '');
}

/** On the zone's clocks, with the offset that they then have: `2027-03-01 10:30:00.250 UTC+01:00`. */
export function exactTimeInWords(ms: number, zone: Zone | undefined): string {
  return formatInstant(ms, zone).replace(/T([\d:.]+)Z?/, ' $1 UTC');
}

/** In its two largest units, rounded: `1 day 3 hours`. Empty under half a second. */
export function spanInWords(exactMs: number): string {
  const grainMs = exactMs >= DAY_MS ? HOUR_MS : exactMs >= HOUR_MS ? MINUTE_MS : SECOND_MS;
  let restMs = Math.round(exactMs / grainMs) * grainMs;
  const parts = NAMED_UNITS.flatMap(([name, unitMs]) => {
    const count = Math.floor(restMs / unitMs);
    restMs %= unitMs;
    return count > 0 ? [counted(count, name)] : [];
  });
  return parts.join(' ');
}

/** `in 1 day 3 hours`, `5 minutes ago`. */
export function timeFrom(nowMs: number, thenMs: number): string {
  const span = spanInWords(Math.abs(thenMs - nowMs));
  if (span === '') return 'now';
  return thenMs > nowMs ? `in ${span}` : `${span} ago`;
}
