// An agreement's calendar as it is signed. Whatever passes gives every instant one date, in bounded time.
import * as z from 'zod';
import { refusalOf } from '../errors.js';
import { LIMITS } from '../limits.js';
import { parseInstant } from '../values/time.js';

const DAY_S = 86_400;

const offset = z
  .int()
  .min(1 - DAY_S)
  .max(DAY_S - 1);

const ascends = (values: readonly (number | string)[]): boolean =>
  values.every((value, index) => index === 0 || (values[index - 1] ?? value) < value);

const yearlyChange = z.strictObject({
  month: z.int().min(1).max(12),
  day: z.int().min(1).max(31),
  weekday: z.int().min(1).max(7),
  at_s: z
    .int()
    .min(0)
    .max(DAY_S - 1),
  offset_s: offset,
});

const holiday = z
  .string()
  .refine(
    (text) => /^\d{4}-\d\d-\d\d$/.test(text) && !refusalOf(() => parseInstant(text)),
    'must be a date, as in 2027-12-25',
  );

export const calendarSchema = z.strictObject({
  zone: z.string().regex(/^[\w+:/-]{1,64}$/, 'must be the name of a time zone, as in Europe/Rome or +01:00'),
  offset_s: offset,
  changes: z
    .array(
      z.tuple([
        z
          .int()
          .min(0)
          .max(Math.floor(LIMITS.timeMs / 1000)),
        offset,
      ]),
    )
    .min(1)
    .max(LIMITS.zoneChanges)
    .refine((changes) => ascends(changes.map(([seconds]) => seconds)), 'must be in order of time')
    .optional(),
  yearly: z.array(yearlyChange).length(2).optional(),
  holidays: z.array(holiday).min(1).max(LIMITS.holidays).refine(ascends, 'must be in order, each once').optional(),
});
