// This folder finds clauses that cannot run, and assets that can be locked or stalled.
// Promises: one contract and date give one report on every machine, since bounds count work and not time. A lock or
// stall is certain only once the ledger has replayed it, and what a bound leaves open is reported as not decided.
// Relies on: search/ following the ledger's rules. It reads source, so deployed bytecode is first matched to that.
import type { Artifact } from '../language/emit/artifact.js';
import { compile, type CompileOptions } from '../language/compile.js';
import { type Diagnostic, inSourceOrder, START_OF_FILE } from '../language/diagnostic.js';
import { verifyContract } from '../language/verify.js';
import { StoredProgram } from '../ledger/programs.js';
import { codeAlone, type ContractCode } from '../protocol/requests/contract.js';
import { analyseContract } from './analyse.js';
import { warning } from './findings/wording.js';
import { type Findings, noFindings } from './report.js';

export interface Checked {
  /** Its diagnostics are the compiler's together with the analysis's. */
  report: Findings;
  /** Undefined where the source has errors, and then nothing was analysed. */
  artifact: Artifact | undefined;
}

/** Compiles and analyses a contract whose agreement would be made at `nowMs` or later. Never throws on bad source. */
export function checkContract(source: string, { nowMs, ...options }: CompileOptions & { nowMs: number }): Checked {
  const compiled = compile(source, options);
  if (!compiled.ok) return { report: { ...noFindings(), diagnostics: compiled.diagnostics }, artifact: undefined };
  const { artifact, contract } = compiled;
  return {
    report: joined(
      [...compiled.diagnostics, ...overCaps(artifact)],
      analyseContract(contract, codeAlone(artifact), nowMs),
    ),
    artifact,
  };
}

/** The same for a stranger's code, as it is deployed or lies in an artifact. Never throws, whatever that is. */
export function checkCode(code: ContractCode, nowMs: number): Findings {
  const { verdict, contract, diagnostics, bytecodeMatches } = verifyContract(code);
  if (contract && bytecodeMatches)
    return joined([...diagnostics, ...overCaps(code)], analyseContract(contract, codeAlone(code), nowMs));
  const mismatch =
    verdict === 'newer_compiler'
      ? 'it names a newer compiler than this one'
      : 'its bytecode is not what its source compiles to';
  const cause = code.source === null ? 'it comes without source' : mismatch;
  const message = `Nothing is decided about this contract's clauses and assets, because ${cause}.`;
  return joined([...diagnostics, warning('NOT_DECIDED', START_OF_FILE, message)], noFindings());
}

function overCaps({ bytecode }: Pick<ContractCode, 'bytecode'>): Diagnostic[] {
  const { excess } = new StoredProgram(bytecode);
  if (excess === undefined) return [];
  const message = `A chain at protocol 2 will not take this contract: it has ${excess}. Split it into smaller contracts.`;
  return [warning('TOO_LARGE_TO_DEPLOY', START_OF_FILE, message)];
}

function joined(diagnostics: Diagnostic[], findings: Findings): Findings {
  return { ...findings, diagnostics: inSourceOrder([...diagnostics, ...findings.diagnostics]) };
}
