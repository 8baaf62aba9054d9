// The pieces from which the shapes of requests, genesis files and blocks are made.
import * as z from 'zod';
import { isAddress, whyNotAnAddress } from '../keys/address.js';
import { quote, StipulaError } from '../errors.js';
import { LIMITS } from '../limits.js';

const hex = (digits: number): z.ZodString =>
  z.string().regex(new RegExp(`^[0-9a-f]{${digits}}$`), `must be ${digits} lowercase hex digits`);

export const hashSchema = hex(64);
export const publicKeySchema = hex(64);
export const signatureSchema = hex(128);
export const keySignatureSchema = z.strictObject({ public_key: publicKeySchema, signature: signatureSchema });
export const addressSchema = z.string().refine(isAddress, { error: (issue) => whyNotAnAddress(String(issue.input)) });
export const countSchema = z.int().min(0);
export const timeSchema = countSchema.max(LIMITS.timeMs);
export const nameSchema = z.string().min(1).max(LIMITS.nameLength);
export const amountSchema = z.string().min(1).max(128);
export const decimalsSchema = countSchema.max(LIMITS.assetDecimals);
export const symbolSchema = z
  .string()
  .regex(/^\w[\w.-]{0,63}$/, 'must be 1 to 64 of the letters A to Z, digits, and _ . or -');

export const validatorSchema = z.strictObject({
  name: z.string().min(1).max(LIMITS.validatorNameLength),
  public_key: publicKeySchema,
});
export type Validator = z.infer<typeof validatorSchema>;

export const memberSchema = z.strictObject({ address: addressSchema, may_issue: z.boolean() });
export type Member = z.infer<typeof memberSchema>;

const ISSUES_SHOWN = 5;

/** Checks a shape, and says in the error where and how `what` departs from it. */
export function parseWith<T>(schema: z.ZodType<T>, value: unknown, code: string, what: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, ISSUES_SHOWN).map(describeIssue);
  throw new StipulaError(code, `${what} is not valid: ${problems.join('; ')}.`);
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const path = issue.path.map(String).map((part) => (/^\w{1,64}$/.test(part) ? part : quote(part)));
  const place = path.join('.') || 'it';
  if (issue.code === 'unrecognized_keys') {
    return `${place} has the unknown member ${issue.keys.slice(0, ISSUES_SHOWN).map(quote).join(', ')}`;
  }
  if (issue.message.endsWith('received undefined')) return `${place} is missing`;
  return /^[a-z]/.test(issue.message) ? `${place} ${issue.message}` : `${place}: ${issue.message}`;
}
