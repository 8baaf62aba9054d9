import type { Artifact } from '../language/emit/artifact.js';
import type { CompileOptions as CompilerOptions } from '../language/compile.js';
import type { Diagnostic } from '../language/diagnostic.js';
import { importsOf } from './import-files.js';
import { check, optional, RULES } from './rules.js';

export interface CompileOptions extends CompilerOptions {
  /** In Node: where the source lies, so that what it imports can be found. Without it no file is read. */
  file?: string;
}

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
export async function compile(source: string, options: CompileOptions = {}): Promise<CompileResult> {
  check('The source', source, RULES.text);
  const { file } = options;
  check('`file`', file, optional(RULES.text));
  const readImport = options.readImport ?? (file === undefined ? undefined : importsOf(file));
  const result = (await import('../language/compile.js')).compile(source, { ...options, readImport });
  // The compiler also gives its syntax tree, which must stay free to change.
  return result.ok ? { ok: true, artifact: result.artifact, diagnostics: result.diagnostics } : result;
}
