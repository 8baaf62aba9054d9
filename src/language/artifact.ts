// The compiler's output as one JSON file.
import * as z from 'zod';
import { contractId, type ContractCode, type ContractMetadata } from '../protocol/contract.js';
import { StipulaError } from '../protocol/errors.js';
import { sha256 } from '../protocol/hash.js';
import { parseJson, type Json } from '../protocol/json.js';
import { contractMetadataSchema } from '../protocol/request-schema.js';
import { hashSchema, parseWith } from '../protocol/schemas.js';
import type { ARTIFACT_ERROR_CODES } from './error-codes.js';
import { interfaceSchema } from './interface.js';

const ARTIFACT_FORMAT = 1;
/** Changes whenever one source would give other bytecode or another interface. */
const COMPILER_VERSION = '1.0.0';

const artifactSchema = z.object({
  format_version: z.literal(ARTIFACT_FORMAT),
  compiler_version: z.string(),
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
    compiler_version: COMPILER_VERSION,
    contract_id: contractId(codeOf(parts)),
    ...metadataOf(metadata),
    time_unit: parts.time_unit,
    interface: parts.interface,
    bytecode: parts.bytecode,
    source: parts.source,
    source_hash: parts.source === null ? null : sha256(parts.source),
  };
}

/** The part of an artifact that is deployed, and that the contract id hashes. */
export function codeOf({ bytecode, source, time_unit, interface: description }: CodeParts): ContractCode {
  return { bytecode, source, time_unit, interface: description as Json };
}

/** The part that a deployment carries beside the code. */
export function metadataOf({ name, version, authors, license, description }: ContractMetadata): ContractMetadata {
  const members = Object.entries({ name, version, authors, license, description });
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

/** Throws NEWER_ARTIFACT, BAD_ARTIFACT or INVALID_JSON. Whether the bytecode is the source's, `verifyContract` says. */
export function readArtifact(text: string): Artifact {
  const json = parseJson(text);
  const format = z.object({ format_version: z.number() }).safeParse(json).data?.format_version ?? 0;
  if (format > ARTIFACT_FORMAT) {
    const message = `The artifact has format ${format}, and this version of stipula reads format ${ARTIFACT_FORMAT}.`;
    throw artifactError('NEWER_ARTIFACT', `${message} Upgrade, or compile the source again.`);
  }
  const artifact = parseWith(artifactSchema, json, 'BAD_ARTIFACT', 'The artifact');
  const { contract_id, source_hash } = makeArtifact(artifact, {});
  if (source_hash !== artifact.source_hash || contract_id !== artifact.contract_id) {
    const hash = source_hash === artifact.source_hash ? 'contract_id' : 'source_hash';
    const message = `The artifact was changed after it was compiled: its ${hash} no longer fits. Compile the source again.`;
    throw artifactError('BAD_ARTIFACT', message);
  }
  return artifact;
}

function artifactError(code: keyof typeof ARTIFACT_ERROR_CODES, message: string): StipulaError {
  return new StipulaError(code, message);
}
