// A call waits behind its instance's backlog. A party that could keep topping that up would keep it waiting for ever.
import type { Address } from '../protocol/keys/address.js';
import { own } from '../protocol/values/value.js';
import { ledgerError } from './error-codes.js';
import type { OpenInstance } from './instance.js';

/** For this long after an instance was behind, a party may have only so many deadlines that fall due within as long. */
const SHORT_NOTICE = { ms: 30_000, deadlines: 8 } as const;

/** Runs a call's `apply`, and throws if that has added to the backlog. */
export function withoutToppingUp({ record, program, block }: OpenInstance, caller: Address, apply: () => void): void {
  if (block.time >= (record.behind ?? -Infinity) + SHORT_NOTICE.ms) return apply();
  const place = program.parties.findIndex((role) => own(record.parties, role) === caller);
  const count = (): number =>
    record.deadlines.filter(({ party, due }) => party === place && due < block.time + SHORT_NOTICE.ms).length;
  const before = count();
  apply();
  if (count() <= Math.max(before, SHORT_NOTICE.deadlines)) return;
  throw ledgerError(
    'TOO_MANY_DEADLINES',
    `The instance has just had more deadlines due than a block can settle. For ${SHORT_NOTICE.ms / 1000} seconds, a ` +
      `party can have only ${SHORT_NOTICE.deadlines} that fall due so soon. Call again after that.`,
  );
}
