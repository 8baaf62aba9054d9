import { type Artifact, codeOf } from '../language/artifact.js';
import type { CheckOptions } from '../language/checker.js';
import { compile } from '../language/compile.js';
import { inSourceOrder } from '../language/diagnostic.js';
import { analyseContract } from './analyse.js';
import { type Findings, noFindings } from './report.js';

export interface Checked {
  /** Its diagnostics are the compiler's together with the analysis's. */
  report: Findings;
  /** Undefined where the source has errors, and then nothing was analysed. */
  artifact: Artifact | undefined;
}

/** Compiles and analyses a contract whose agreement would be made at `nowMs` or later. Never throws on bad source. */
export function checkContract(source: string, { nowMs, ...options }: CheckOptions & { nowMs: number }): Checked {
  const compiled = compile(source, options);
  if (!compiled.ok) return { report: { ...noFindings(), diagnostics: compiled.diagnostics }, artifact: undefined };
  const { artifact, contract } = compiled;
  const findings = analyseContract(contract, codeOf(artifact), nowMs);
  const diagnostics = inSourceOrder([...compiled.diagnostics, ...findings.diagnostics]);
  return { report: { ...findings, diagnostics }, artifact };
}
