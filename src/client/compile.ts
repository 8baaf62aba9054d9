import type { Artifact } from '../language/emit/artifact.js';
import type { CompileOptions } from '../language/compile.js';
import type { Diagnostic } from '../language/diagnostic.js';
import { check, RULES } from './rules.js';

/** With `ok`, the diagnostics are warnings. */
export type CompileResult =
  { ok: true; artifact: Artifact; diagnostics: Diagnostic[] } | { ok: false; diagnostics: Diagnostic[] };

/**
 * Bad source does not throw: it gives `ok: false` and diagnostics.
 *
 * @example
 * const result = await compile(source);
 * if (result.ok) await client.deploy({ artifact: result.artifact, signer });
 */
export async function compile(source: string, options?: CompileOptions): Promise<CompileResult> {
  check('The source', source, RULES.text);
  const result = (await import('../language/compile.js')).compile(source, options);
  // The compiler also gives its syntax tree, which must stay free to change.
  return result.ok ? { ok: true, artifact: result.artifact, diagnostics: result.diagnostics } : result;
}
