import * as assert from 'uvu/assert';

function check(error, code: string, words?: string | RegExp) {
  assert.is(error?.code, code, `expected ${code}, got ${error?.code}: ${error?.message}`);
  if (words) assert.match(error.message, words);
}

/** Asserts that `run` throws an error with this code, and these words in its message. */
export function throwsCode(run: () => unknown, code: string, words?: string | RegExp) {
  let thrown;
  try {
    run();
  } catch (error) {
    thrown = error;
  }
  check(thrown, code, words);
}

export async function rejectsCode(promise: Promise<unknown>, code: string, words?: string | RegExp) {
  check(
    await promise.then(
      () => undefined,
      (error) => error,
    ),
    code,
    words,
  );
}

export function failedWith(receipt, code: string, words?: string | RegExp) {
  assert.is(receipt.status, 'failed');
  check(receipt.error, code, words);
  assert.equal(receipt.effects, []);
}
