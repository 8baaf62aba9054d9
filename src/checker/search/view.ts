/**
 * How much a search follows, from the least to the most.
 * - `ideal`: exact arithmetic in UTC, with agreed numbers that are not negative and agreed periods of days above zero.
 * - `rounded`: any agreed values, and what `round`, `floor` and `ceil` do to cents. Single runs and stories take it.
 * - `strict`: also cuts to an asset's decimals, agreed months and mixed types. It covers every run without a calendar.
 * - `zoned`: also time zones and holidays. It covers every run, so only it may be trusted with a "never".
 */
const VIEWS = ['ideal', 'rounded', 'strict', 'zoned'] as const;

export type View = (typeof VIEWS)[number];

export function includes(view: View, other: View): boolean {
  return VIEWS.indexOf(view) >= VIEWS.indexOf(other);
}
