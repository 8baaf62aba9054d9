// What the worker does. Arguments and results are plain data.
import { checkCode, checkContract } from '../../checker/check.js';
import { diagramOf } from '../../diagram/diagram.js';
import { layOutDiagram, type DiagramLayout } from '../../diagram/layout.js';
import type { Lock } from '../../checker/report.js';
import type { Artifact } from '../../language/emit/artifact.js';
import { artifactOfBytecode } from '../../language/compile.js';
import type { Diagnostic } from '../../language/diagnostic.js';
import { interfaceSchema, type ContractInterface } from '../../language/emit/interface.js';
import { verifyContract, type Verification } from '../../language/verify.js';
import type { ContractCode } from '../../protocol/requests/contract.js';

export interface Outlined {
  outline: ContractInterface;
  diagram: DiagramLayout;
}

export type Compiled = Outlined & { artifact: Artifact };
export type Verified = Outlined & Pick<Verification, 'verdict' | 'concerns' | 'bytecodeMatches'>;

export interface Review {
  source: string;
  diagnostics: Diagnostic[];
  /** The steps by which an asset is locked or stalled. */
  stories: Lock[];
  /** Undefined where the source has errors. */
  compiled: Compiled | undefined;
}

function review(source: string, nowMs: number): Review {
  const { report, artifact } = checkContract(source, { nowMs });
  const compiled = artifact && {
    artifact,
    outline: artifact.interface,
    diagram: layOutDiagram(diagramOf(artifact.interface, report)),
  };
  return { source, diagnostics: report.diagnostics, stories: [...report.locked, ...report.stalled], compiled };
}

/** A deployed interface may lie. Forms and diagrams are then made from the bytecode, which is what runs. */
function verify(code: ContractCode): Verified {
  const { verdict, concerns, bytecodeMatches, interfaceMatches } = verifyContract(code);
  const isTrue = bytecodeMatches && interfaceMatches;
  const outline = isTrue ? interfaceSchema.parse(code.interface) : artifactOfBytecode(code.bytecode).interface;
  return { verdict, concerns, bytecodeMatches, outline, diagram: layOutDiagram(diagramOf(outline)) };
}

function findings(code: ContractCode, nowMs: number): Diagnostic[] {
  return checkCode(code, nowMs).diagnostics;
}

export const JOBS = { review, verify, findings };
export type Jobs = typeof JOBS;

export interface Order {
  ticket: number;
  job: keyof Jobs;
  given: unknown[];
}

export type Answer = { ticket: number; result: unknown } | { ticket: number; failure: string };
