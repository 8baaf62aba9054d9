import { HaltError, messageOf, StipulaError } from '../../protocol/errors.js';
import { causeOf, isSystemError } from '../../system/error-codes.js';
import { EXIT, type ExitStatus, type Result } from './definition.js';
import { linesOf, styled, type Line } from '../../system/output.js';

/** After these nobody can say what became of a request, or of the question that was asked. */
const OUTCOME_UNKNOWN = new Set(['NODE_UNREACHABLE', 'TIMEOUT']);

/** An error with more to say than a code and a message. */
export class Failure extends StipulaError {
  constructor(
    { code, message }: { code: string; message: string },
    /** `json` joins `error` at the top of the JSON value; `text` follows the message. */
    readonly more: { json?: object; text?: Line[]; status?: ExitStatus },
  ) {
    super(code, message);
  }
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof StipulaError || error instanceof HaltError) return new Failure(error, {});
  if (isSystemError(error) && error.path !== undefined) {
    return new Failure({ code: 'FILE_ERROR', message: `Cannot use ${error.path}: ${causeOf(error)}.` }, {});
  }
  const message = `${messageOf(error)}\nThis is a fault in stipula itself. Please report it, with the lines below.`;
  const trace = error instanceof Error ? linesOf(error.stack ?? '') : [];
  return new Failure({ code: 'INTERNAL_ERROR', message }, { text: trace });
}

function errorLines(message: string): Line[] {
  const [first = '', ...rest] = linesOf(message);
  return [[styled('bad', 'Error: '), first], ...rest];
}

export function describeFailure(error: unknown): Required<Result> {
  const { code, message, more } = asFailure(error);
  const usual = code === 'USAGE' ? EXIT.usage : OUTCOME_UNKNOWN.has(code) ? EXIT.unknown : EXIT.failed;
  return {
    json: { error: { code, message }, ...more.json },
    text: [...errorLines(message), ...(more.text ?? [])],
    status: more.status ?? usual,
  };
}
