// What nodes say to each other. A payload is one line of JSON, and then one line for each request that it carries.
import * as z from 'zod';
import { FRAME_LIMITS } from '../../network/network.js';
import {
  certificateSchema,
  certifiedHeaderSchema,
  headerSchema,
  validatorChangeSchema,
} from '../../protocol/blocks/block-schema.js';
import { parseJson } from '../../protocol/encoding/json.js';
import { LIMITS } from '../../protocol/limits.js';
import { readRequest } from '../../protocol/requests/request-checks.js';
import type { Request } from '../../protocol/requests/request.js';
import {
  countSchema,
  hashSchema,
  parseWith,
  publicKeySchema,
  signatureSchema,
  timeSchema,
} from '../../protocol/encoding/schemas.js';
import { nodeError } from '../error-codes.js';
import { NODE_LIMITS } from '../limits.js';
import { isDense } from './dense-json.js';

/** In the first line of a message or question, in that of an answer, and in the requests that come with either. */
export const MOST_VALUES = { message: 16_384, answer: 65_536, requests: 131_072 } as const;

interface Bounds {
  headBytes: number;
  headValues: number;
  lines: number;
}

const MESSAGE_HEAD = { headBytes: NODE_LIMITS.messageHeadBytes, headValues: MOST_VALUES.message };

const tagged = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Shape, z.core.$strict> =>
  z.strictObject({ type: z.literal(type), ...shape });

/** Counts before it looks inside, so that a list of a million wrong items costs no million complaints. */
const listOf = <Item extends z.ZodType>(item: Item, most: number): z.ZodType<z.infer<Item>[]> =>
  z
    .custom<z.input<Item>[]>((list) => Array.isArray(list) && list.length <= most, `must be a list of at most ${most}`)
    .pipe(z.array(item));

const signed = { public_key: publicKeySchema, signature: signatureSchema };
const hashes = listOf(hashSchema, LIMITS.blockRequests);
const votes = listOf(
  z.strictObject({
    type: z.enum(['prevote', 'precommit']),
    height: countSchema,
    round: countSchema,
    block_hash: hashSchema.nullable(),
    ...signed,
  }),
  NODE_LIMITS.votesPerMessage,
);

const messageSchema = z.discriminatedUnion('type', [
  tagged('requests', {}),
  /** The ids of requests that have been pending for a while. */
  tagged('offer', { ids: listOf(hashSchema, NODE_LIMITS.offeredRequests) }),
  tagged('proposal', {
    round: countSchema,
    header: headerSchema,
    /** Of the envelopes. */
    hashes,
    /** For a block that is proposed again. */
    prevotes: certificateSchema.nullable(),
    ...signed,
  }),
  tagged('votes', { votes }),
  tagged('prevotes', { certificate: certificateSchema }),
  tagged('heartbeat', {
    peer: z.string().max(128),
    height: countSchema,
    state_hash: hashSchema,
    clock: timeSchema,
    /** At the next height: not voting; in a round; at rest after voting for some block; or at rest with no such vote. */
    stance: z.enum(['away', 'busy', 'voted', 'clear']),
    ...signed,
  }),
  /** The blocks that the sender can serve. */
  tagged('have', { first: countSchema, height: countSchema }),
]);

const questionSchema = z.discriminatedUnion('type', [
  /** By envelope hash or by id. */
  tagged('bodies', { hashes }),
  tagged('recall', { public_key: publicKeySchema }),
  tagged('blocks', { from: countSchema, count: countSchema.min(1).max(NODE_LIMITS.answerBlocks) }),
  tagged('snapshot', {}),
  tagged('changes', { after: countSchema }),
  tagged('chunk', { height: countSchema, after: z.string().max(512) }),
]);

const CHUNK_ITEMS = 20_000;

const answerSchemas = {
  bodies: z.strictObject({}) as z.ZodType<object>,
  recall: z.strictObject({ height: countSchema, votes }),
  blocks: z.strictObject({
    blocks: listOf(certifiedHeaderSchema.extend({ requests: countSchema }), NODE_LIMITS.answerBlocks),
  }),
  snapshot: z.strictObject({ certified: certifiedHeaderSchema.nullable() }),
  changes: z.strictObject({ changes: listOf(validatorChangeSchema, NODE_LIMITS.answerValidatorChanges) }),
  chunk: z.strictObject({
    proof: z
      .strictObject({ pages: listOf(z.string(), CHUNK_ITEMS), values: listOf(z.string(), CHUNK_ITEMS) })
      .nullable(),
  }),
};

interface Lines {
  /** Envelopes in canonical JSON. */
  lines?: string[];
}

export type Message = z.infer<typeof messageSchema> & Lines;
export type MessageOf<Type extends Message['type']> = Extract<Message, { type: Type }>;
export type Question = z.infer<typeof questionSchema>;
export type Answer<Type extends Question['type']> = z.infer<(typeof answerSchemas)[Type]> & Lines;

export function encode(content: Message | Question | Answer<Question['type']>): string {
  const { lines = [], ...head } = content as Lines;
  return [JSON.stringify(head), ...lines].join('\n');
}

/** Like the other decoders, it throws INVALID_MESSAGE and nothing else. */
export function decodeMessage(payload: string): Message {
  return decode(messageSchema, payload, { ...MESSAGE_HEAD, lines: NODE_LIMITS.batchRequests });
}

export function decodeQuestion(payload: string): Question {
  return decode(questionSchema, payload, { ...MESSAGE_HEAD, lines: 0 });
}

/** No envelope is shorter than this, which bounds the lines of an answer. */
const SHORTEST_ENVELOPE = 128;

/**
 * In bytes. An answer is filled by characters, each up to three bytes, and then has room for one more block or request,
 * and for headers. A chunk holds JSON within JSON, which can double the length of a contract.
 */
export function longestAnswer(type: Question['type']): number {
  if (type === 'chunk') return FRAME_LIMITS.direct;
  return 3 * NODE_LIMITS.answerBytes + LIMITS.deployBytes + NODE_LIMITS.messageHeadBytes / 2;
}

export function decodeAnswer<Type extends Question['type']>(type: Type, payload: string): Answer<Type> {
  const lines = (NODE_LIMITS.answerBytes + 2 * LIMITS.deployBytes) / SHORTEST_ENVELOPE;
  const schema: z.ZodType<object> = answerSchemas[type];
  return decode(schema, payload, {
    headBytes: FRAME_LIMITS.direct,
    headValues: MOST_VALUES.answer,
    lines,
  }) as Answer<Type>;
}

function decode<T extends object>(schema: z.ZodType<T>, payload: string, most: Bounds): T {
  const [head = '', ...lines] = payload.split('\n', most.lines + 2);
  if (head.length > most.headBytes || lines.length > most.lines || isDense([head], most.headValues)) {
    throw invalidMessage('is over the limits');
  }
  if (lines.some((line) => line.length > LIMITS.deployBytes)) throw invalidMessage('holds a request that is too large');
  const content = parseWith(schema, parseLine(head), 'INVALID_MESSAGE', 'The message');
  return lines.length > 0 ? { ...content, lines } : content;
}

/** Reads an envelope in the one form in which nodes send and store it, which leaves no room for ambiguous JSON. */
export function decodeRequest(line: string): Request {
  const request = readRequest(parseLine(line));
  if (request.text !== line) throw invalidMessage('holds a request that is not in canonical JSON');
  // A contract's interface is the only part that no schema looks into.
  if (request.action === 'deploy') parseJson(line);
  return request;
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw invalidMessage('is not JSON');
  }
}

export function invalidMessage(cause: string): Error {
  return nodeError('INVALID_MESSAGE', `The message ${cause}.`);
}

/** The first of the texts, up to and including the one that reaches `length`. */
export function textsUpTo(requests: Iterable<{ text: string }>, length: number): string[] {
  const texts: string[] = [];
  for (const { text } of requests) {
    texts.push(text);
    if ((length -= text.length) <= 0) break;
  }
  return texts;
}
