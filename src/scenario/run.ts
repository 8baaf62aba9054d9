// This folder reads and plays scenario files, for `stipula test` and for the checker's stories.
// Promises: each scenario runs on the real ledger, in memory and from a new chain, so it does what a network would.
// Relies on: a step failing by a StipulaError, which ends that scenario alone. Anything else thrown is a bug.
import type { Artifact } from '../language/emit/artifact.js';
import type { Diagnostic } from '../language/diagnostic.js';
import { codeAlone } from '../protocol/requests/contract.js';
import { StipulaError } from '../protocol/errors.js';
import { loadProgram } from '../svm/load/loader.js';
import { failScenario } from './error-codes.js';
import { describeError, verify } from './expectations.js';
import { parseScenarios } from './parse.js';
import { Play, type Subject } from './play.js';
import type { Scenario, Step } from './steps.js';
import { World } from './world.js';

export interface Remark {
  /** In the scenario file. */
  line: number;
  message: string;
}

export interface ScenarioResult {
  title: string;
  line: number;
  passed: boolean;
  /** A scenario ends at its first failure. */
  failure?: Remark;
  /** Deadlines that failed though the scenario did not expect it. */
  notes: Remark[];
}

export interface TestReport {
  /** The file could be read and every scenario passed. */
  ok: boolean;
  /** Mistakes in the scenario file. With any, nothing was run. */
  diagnostics: Diagnostic[];
  scenarios: ScenarioResult[];
  /** Functions and events. `line` is in the contract's source, and null for bytecode without lines. */
  clauses: { total: number; not_run: { line: number | null; name: string }[] };
}

/** Runs each scenario of the text on a ledger of its own, in memory. It never throws on a bad scenario. */
export function runScenarios(artifact: Artifact, text: string): TestReport {
  const program = loadProgram(artifact.bytecode);
  const subject: Subject = { code: codeAlone(artifact), program, ran: new Set() };
  const { scenarios, diagnostics } = parseScenarios(text);
  const results = diagnostics.length > 0 ? [] : scenarios.map((scenario) => runScenario(scenario, subject));
  const clauses = [...program.functions, ...program.obligations].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const notRun = clauses.filter((clause) => !subject.ran.has(clause));
  return {
    ok: diagnostics.length === 0 && results.every(({ passed }) => passed),
    diagnostics,
    scenarios: results,
    clauses: { total: clauses.length, not_run: notRun.map(({ line = null, name }) => ({ line, name })) },
  };
}

function runScenario({ title, line, setup, steps }: Scenario, subject: Subject): ScenarioResult {
  const world = new World(subject.program);
  const all = [...setup, ...steps];
  let notes: Remark[] = [];
  let play: Play | undefined;
  let actLine = line;
  for (const [index, step] of all.entries()) {
    try {
      if ('given' in step) {
        world.add(step.given);
        continue;
      }
      play ??= new Play(subject, world);
      if ('expect' in step) {
        verify(step.expect, play);
        if (step.expect.kind === 'failed-deadline') notes = notes.filter((note) => note.line !== actLine);
        continue;
      }
      play.act(step.act);
      actLine = step.line;
      for (const { error } of play.firings) if (error) notes.push({ line: actLine, message: describeError(error) });
      if (play.refusal && !expectsRefusal(all[index + 1])) failScenario(describeError(play.refusal));
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      return { title, line, passed: false, failure: { line: step.line, message: error.message }, notes };
    }
  }
  return { title, line, passed: true, notes };
}

function expectsRefusal(step: Step | undefined): boolean {
  return step !== undefined && 'expect' in step && step.expect.kind === 'refusal';
}
