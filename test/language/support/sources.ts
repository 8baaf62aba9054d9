import * as assert from 'uvu/assert';
import { renderReport } from '../../../src/scenario/report.js';
import { runScenarios } from '../../../src/scenario/run.js';
import { compile } from '../../../src/language/compile.js';
import { renderDiagnostics } from '../../../src/language/render.js';

/** A contract between A and B that starts in @S. Its functions start on line 4. */
export function contractWith(functions, { declarations = 'assets h, g fields x, y', agreed = '', arrow = '=>' } = {}) {
  const terms = agreed && `A, B: ${agreed}`;
  return `stipula T {\n${declarations}\nagreement (A, B) { ${terms} } ${arrow} @S\n${functions}\n}`;
}

/** One function, whose body starts on line 5. */
export const inFunction = (body, options?) => contractWith(`@S A: f()[] {\n${body}\n} => @S`, options);

export function compiled(source, options?) {
  const result = compile(source, options);
  if (!result.ok) throw new Error(renderDiagnostics(result.diagnostics, source, 'source'));
  return result.artifact;
}

/** `CODE line` for each diagnostic. */
export const found = (source, options?) =>
  compile(source, options).diagnostics.map(({ code, line }) => `${code} ${line}`);

export function assertScenarios(artifact, scenarioText) {
  const report = runScenarios(artifact, scenarioText);
  assert.ok(report.ok, renderReport(report, { scenarioFile: 'scenario', scenarioText, contractFile: 'source' }));
  return report;
}

/** Runs the steps on the ledger. */
export const assertPlays = (source, steps, options?) =>
  assertScenarios(compiled(source, options), `scenario\n${steps}`);
