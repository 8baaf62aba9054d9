import * as z from 'zod';

/**
 * Parties check a deployed contract by compiling its source again, so what a released version emits never changes. To
 * emit other bytecode or another interface for any source, raise this, and keep the old code generator for
 * `verifyContract` to use on the contracts that name its version.
 */
export const COMPILER_VERSION = 1;

const versioned = z.object({ compiler_version: z.number() });

/** Why this release cannot read an artifact or an interface, if a newer compiler made it. Any JSON will do. */
export function newerCompilerIn(json: unknown): string | undefined {
  const version = versioned.safeParse(json).data?.compiler_version ?? 0;
  if (version <= COMPILER_VERSION) return undefined;
  return `it names compiler version ${version}, and this stipula has version ${COMPILER_VERSION}`;
}
