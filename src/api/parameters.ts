// What paths and queries may hold. All of it arrives as text.
import * as z from 'zod';
import { API_LIMITS } from './limits.js';

const { pageItems, shortestIdPrefix, waitSeconds, heightWaitSeconds } = API_LIMITS;

export const countParameter = z
  .string()
  .regex(/^\d{1,14}$/, 'must be a whole number')
  .transform(Number);

export const idParameter = z
  .string()
  .regex(
    new RegExp(`^[0-9a-fA-F]{${shortestIdPrefix},64}$`),
    `must be an id, or its first ${shortestIdPrefix} or more hex digits`,
  )
  .toLowerCase()
  .describe('An id, or a unique prefix of one.');

const secondsParameter = z
  .string()
  .regex(/^\d{1,9}(\.\d{1,20})?$/, 'must be a number of seconds')
  .transform((text) => Math.min(Number(text), waitSeconds));

export const waitParameter = secondsParameter
  .default(0)
  .describe(`How many seconds to wait for the receipt. More than ${waitSeconds} counts as ${waitSeconds}.`);

export const limitParameter = z
  .string()
  .regex(/^[1-9]\d{0,13}$/, 'must be a whole number above zero')
  .transform((text) => Math.min(Number(text), pageItems.most))
  .default(pageItems.default)
  .describe(`The most items on the page: ${pageItems.default} by default, and never over ${pageItems.most}.`);

export function cursorParameter(shape: RegExp): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .regex(shape, 'must be the `next` of an earlier page')
    .optional()
    .describe('The `next` of the page before.');
}

export const countCursorParameter = cursorParameter(/^\d{1,14}$/);

/** Every route takes these. */
export const heightParameters = {
  min_height: countParameter.optional().describe('Waits until the node has this block, or answers 503 NODE_BEHIND.'),
  height_wait: secondsParameter
    .default(heightWaitSeconds)
    .describe(`How many seconds to wait for \`min_height\`. The default is ${heightWaitSeconds}.`),
};
