// This folder is the compiler, in three stages: read, check and emit. None imports a later one.
// Promises: bad source gives diagnostics, not a throw. A whole source (link.ts) and a time unit always give
// the same bytecode and interface, because a party checks a deployed contract by compiling it again (verify.ts).
// Relies on: the machine's loader to enforce the machine's limits. Nodes never compile, so nothing here is consensus.
import type { ContractMetadata } from '../protocol/requests/contract.js';
import { formatDuration } from '../protocol/values/duration.js';
import { StipulaError } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import { contractMetadataSchema } from '../protocol/requests/request-schema.js';
import { parseWith } from '../protocol/encoding/schemas.js';
import { plainLines } from '../protocol/words/text.js';
import { loadProgram } from '../svm/load/loader.js';
import type { Program } from '../svm/program.js';
import { makeArtifact, metadataOf, type Artifact } from './emit/artifact.js';
import { checkSource, type CheckOptions } from './check/checker.js';
import { generateBytecode } from './emit/codegen.js';
import type { Contract } from './check/contract.js';
import { diagnosticAt, inSourceOrder, START_OF_FILE, type Diagnostic } from './diagnostic.js';
import { link, type ImportReader } from './link.js';
import { describeInterface } from './emit/interface.js';
import { metadataInSource } from './emit/metadata.js';
import { TIME_UNIT_NAMES, TIME_UNITS } from './check/time-unit.js';

export interface CompileOptions extends CheckOptions {
  /** Overrides what the source's opening comment says. It is no part of the contract id. */
  metadata?: ContractMetadata;
  /** Without it, a source must bring what it imports, as one that was deployed does. */
  readImport?: ImportReader;
}

/** With `ok`, the diagnostics are warnings. */
export type CompileResult =
  | { ok: true; artifact: Artifact; contract: Contract; diagnostics: Diagnostic[] }
  | { ok: false; diagnostics: Diagnostic[] };

/** What a deployment needs beside its code: metadata, signature and the rest of the request. */
const ENVELOPE_BYTES = 64 * 1024;

/** It never throws on bad source. */
export function compile(source: string, options: CompileOptions = {}): CompileResult {
  const given = checkedMetadata(options.metadata);
  const { source: text, errors, relocate } = link(plainLines(source), options.readImport);
  if (errors.length > 0) return { ok: false, diagnostics: errors };
  const { contract, diagnostics: found } = checkSource(text, options);
  const diagnostics = inSourceOrder(found.map(relocate));
  if (!contract) return { ok: false, diagnostics };
  const bytecode = generateBytecode(contract);
  const tooLarge = (cause: string): CompileResult => {
    const error = diagnosticAt(
      'error',
      'LIMIT_EXCEEDED',
      START_OF_FILE,
      `The contract is too large to deploy. ${cause}`,
    );
    return { ok: false, diagnostics: [error, ...diagnostics] };
  };
  const program = loadOrExplain(bytecode);
  if (typeof program === 'string') return tooLarge(program);
  const parts = {
    bytecode,
    source: text,
    time_unit: contract.timeUnit,
    interface: describeInterface(program, contract),
  };
  // The canonical encoding has the same length, and takes far longer to write.
  const bytes = new TextEncoder().encode(JSON.stringify(parts)).length;
  const most = LIMITS.deployBytes - ENVELOPE_BYTES;
  if (bytes > most) return tooLarge(`Source, bytecode and interface take ${bytes} bytes; the most is ${most}.`);
  return {
    ok: true,
    artifact: makeArtifact(parts, { ...metadataInSource(contract), ...given }),
    contract,
    diagnostics,
  };
}

/** For bytecode written by hand. Throws INVALID_BYTECODE with the line and the cause. */
export function artifactOfBytecode(text: string, metadata?: ContractMetadata): Artifact {
  const bytecode = plainLines(text);
  const program = loadProgram(bytecode);
  const { months, ms } = program.timeUnit;
  const named = TIME_UNIT_NAMES.find((name) => months === 0 && ms === TIME_UNITS[name].ms);
  const time_unit = named ?? formatDuration(program.timeUnit);
  return makeArtifact(
    { bytecode, source: null, time_unit, interface: describeInterface(program) },
    checkedMetadata(metadata),
  );
}

function checkedMetadata(metadata: ContractMetadata = {}): ContractMetadata {
  return metadataOf(parseWith(contractMetadataSchema, metadata, 'BAD_ARTIFACT', "The contract's metadata"));
}

/** The loader refuses the compiler's bytecode only where it passes one of the machine's limits. */
function loadOrExplain(bytecode: string): Program | string {
  try {
    return loadProgram(bytecode);
  } catch (error) {
    if (error instanceof StipulaError) return error.message;
    throw error;
  }
}
