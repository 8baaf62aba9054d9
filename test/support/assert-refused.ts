import * as assert from 'uvu/assert';
import { StipulaError } from '../../src/protocol/errors.js';

/** The action must throw a StipulaError with this code, whose message gives this cause. */
export function assertRefused(action: () => unknown, code: string, cause: RegExp) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    assert.is(error.code, code, error.message);
    assert.match(error.message, cause, `${error.message} should match ${cause.source}`);
    return;
  }
  assert.unreachable(`expected ${code}: ${cause.source}`);
}
