import * as z from 'zod';

/**
 * The newest. Parties check a deployed contract by compiling its source again, so what a source compiles to never
 * changes. A new version only gives a meaning to what was an error, and a source gets the lowest that has all it uses.
 */
const COMPILER_VERSION = 2;

const versioned = z.object({ compiler_version: z.number() });

/** Why this release cannot read an artifact or an interface, if a newer compiler made it. Any JSON will do. */
export function newerCompilerIn(json: unknown): string | undefined {
  const version = versioned.safeParse(json).data?.compiler_version ?? 0;
  if (version <= COMPILER_VERSION) return undefined;
  return `it names compiler version ${version}, and this stipula has version ${COMPILER_VERSION}`;
}
