/**
 * How much a search follows, from the least to the most.
 * - `ideal`: exact arithmetic in UTC, with ordinary agreed values, periods without months and series that are not empty.
 * - `rounded`: also what `round`, `floor` and `ceil` do to cents. Stories take this view.
 * - `unusual`: also agreed values that are negative or leave a series empty.
 * - `strict`: also cuts to an asset's decimals, agreed months and mixed types. It covers every run without a calendar.
 * - `zoned`: also time zones and holidays. It covers every run, so only it may be trusted with a "never".
 */
const VIEWS = ['ideal', 'rounded', 'unusual', 'strict', 'zoned'] as const;

export type View = (typeof VIEWS)[number];

export function includes(view: View, other: View): boolean {
  return VIEWS.indexOf(view) >= VIEWS.indexOf(other);
}
