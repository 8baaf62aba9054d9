/** Tells the runner, and through it the reader, that something was not tested and why. */
export function skip(what: string, why: string) {
  console.log(`SKIPPED ${what}: ${why}`);
}
