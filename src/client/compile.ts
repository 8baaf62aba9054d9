import type { CompileOptions, CompileResult } from '../language/compile.js';

/**
 * Bad source does not throw: it gives `ok: false` and diagnostics.
 *
 * @example
 * const result = await compile(source);
 * if (result.ok) await client.deploy({ artifact: result.artifact, signer });
 */
export async function compile(source: string, options?: CompileOptions): Promise<CompileResult> {
  return (await import('../language/compile.js')).compile(source, options);
}
