import * as assert from 'uvu/assert';
import { checkContract } from '../../../src/checker/check.js';
import { renderFindings, scenariosOf } from '../../../src/checker/render.js';
import { parseInstant } from '../../../src/protocol/values/time.js';
import { assertScenarios, contractWith } from '../../language/support/sources.js';

export const NOW_MS = parseInstant('2027-01-01');

/** The report on a contract that compiles. Every story that it calls certain is replayed as `stipula test` would. */
export function checked(source, nowMs = NOW_MS) {
  const { report, artifact } = checkContract(source, { nowMs });
  const text = renderFindings(report, source, 'source');
  assert.ok(artifact, text);
  if (scenariosOf(report) !== '') assertScenarios(artifact, scenariosOf(report));
  return { ...report, artifact, source, text };
}

/** A contract between A and B that starts in @S, with the assets h and g. `agreed` and `fields` list its fields. */
export function checkedClauses(clauses, { agreed = '', fields = '' } = {}) {
  const declared = [agreed, fields].filter(Boolean).join(', ');
  const declarations = `assets h, g ${declared && `fields ${declared}`}`;
  return checked(contractWith(clauses, { declarations, agreed: agreed.replace(/ = [^,]+/g, '') }));
}

export const warningsOf = ({ diagnostics }, code) => diagnostics.filter((each) => each.code === code);
