// A route is one value, from which both its handler and its description in OpenAPI are made.
import type * as z from 'zod';
import type { Exchange, Api } from './exchange.js';

/** An answer that is already text. */
export class TextAnswer {
  constructor(
    readonly text: string,
    readonly status = 200,
  ) {}
}

export interface Route<Shape extends z.ZodRawShape = z.ZodRawShape, Answer = unknown> {
  method?: 'POST';
  /** With `:name` for a part that varies. */
  path: string;
  /** Its `operationId`. */
  name: string;
  summary: string;
  description?: string;
  /** Those of the path and of the query together. */
  parameters: Shape;
  body?: z.ZodType;
  /** May throw a refusal, before the body is parsed. */
  screen?: (body: Buffer, api: Api) => void;
  answer: z.ZodType<Answer>;
  /** Where it is not JSON. */
  contentType?: string;
  /** Other statuses that come with `answer`, and what they mean. */
  also?: Record<number, string>;
  /** It runs a contract or hashes a block, so it is charged for its time. */
  costly?: true;
  /** It reads no state, so it answers also while a snapshot is being fetched. */
  stateless?: true;
  /** Gives undefined if it has streamed its answer. */
  handle(
    exchange: Exchange,
    given: z.output<z.ZodObject<Shape>>,
  ): Handled<NoInfer<Answer>> | Promise<Handled<NoInfer<Answer>>>;
}

type Handled<Answer> = Answer | TextAnswer | undefined;

export function isInPath({ path }: Route, parameter: string): boolean {
  return path.split('/').includes(`:${parameter}`);
}

/** Has the compiler check the handler against the schemas. */
export function route<Shape extends z.ZodRawShape, Answer>(definition: Route<Shape, Answer>): Route {
  return definition as Route;
}
