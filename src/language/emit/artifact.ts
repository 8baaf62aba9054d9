// This folder writes a checked contract out: its bytecode, its interface, and the artifact that holds both as JSON.
// Promises: the interface is read from the loaded bytecode, so the two agree. The source only annotates it.
// Relies on: neither ever changing for a source that compiles, be it only in how check/print.ts spells a guard.
import * as z from 'zod';
import { contractId, type ContractCode, type ContractMetadata } from '../../protocol/requests/contract.js';
import { StipulaError } from '../../protocol/errors.js';
import { sha256 } from '../../protocol/encoding/hash.js';
import { parseJson } from '../../protocol/encoding/json.js';
import { contractMetadataSchema } from '../../protocol/requests/request-schema.js';
import { hashSchema, parseWith } from '../../protocol/encoding/schemas.js';
import { newerCompilerIn } from './compiler-version.js';
import type { ARTIFACT_ERROR_CODES } from '../error-codes.js';
import { interfaceSchema } from './interface.js';

const ARTIFACT_FORMAT = 1;
const DERIVED_MEMBERS = ['source_hash', 'contract_id', 'compiler_version'] as const;

const artifactSchema = z.object({
  format_version: z.literal(ARTIFACT_FORMAT),
  compiler_version: interfaceSchema.shape.compiler_version,
  contract_id: hashSchema,
  ...contractMetadataSchema.shape,
  time_unit: z.string(),
  interface: interfaceSchema,
  bytecode: z.string(),
  /** Null for bytecode written by hand. */
  source: z.string().nullable(),
  source_hash: hashSchema.nullable(),
});

export type Artifact = z.infer<typeof artifactSchema>;
type CodeParts = Pick<Artifact, keyof ContractCode>;

export function makeArtifact(parts: CodeParts, metadata: ContractMetadata): Artifact {
  return {
    format_version: ARTIFACT_FORMAT,
    compiler_version: parts.interface.compiler_version,
    contract_id: contractId(parts),
    ...metadataOf(metadata),
    time_unit: parts.time_unit,
    interface: parts.interface,
    bytecode: parts.bytecode,
    source: parts.source,
    source_hash: parts.source === null ? null : sha256(parts.source),
  };
}

/** The part that a deployment carries beside the code. */
export function metadataOf({ name, version, authors, license, description }: ContractMetadata): ContractMetadata {
  const members = Object.entries({ name, version, authors, license, description });
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

/** Throws NEWER_ARTIFACT, BAD_ARTIFACT or INVALID_JSON. Whether the bytecode is the source's, `verifyContract` says. */
export function readArtifact(text: string): Artifact {
  const json = parseJson(text);
  const newer = newerFormatIn(json) ?? newerCompilerIn(json);
  if (newer) {
    const message = `The artifact cannot be read: ${newer}. Upgrade stipula, or compile the source again.`;
    throw artifactError('NEWER_ARTIFACT', message);
  }
  const artifact = parseWith(artifactSchema, json, 'BAD_ARTIFACT', 'The artifact');
  const expected = makeArtifact(artifact, {});
  const changed = DERIVED_MEMBERS.find((member) => artifact[member] !== expected[member]);
  if (changed) {
    const message = `The artifact was changed after it was compiled: its ${changed} no longer fits. Compile the source again.`;
    throw artifactError('BAD_ARTIFACT', message);
  }
  return artifact;
}

function newerFormatIn(json: unknown): string | undefined {
  const format = z.object({ format_version: z.number() }).safeParse(json).data?.format_version ?? 0;
  if (format <= ARTIFACT_FORMAT) return undefined;
  return `it has format ${format}, and this stipula reads format ${ARTIFACT_FORMAT}`;
}

function artifactError(code: keyof typeof ARTIFACT_ERROR_CODES, message: string): StipulaError {
  return new StipulaError(code, message);
}
