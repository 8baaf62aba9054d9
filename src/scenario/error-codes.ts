import { StipulaError } from '../protocol/errors.js';

export const SCENARIO_CODES = {
  UNKNOWN_STEP: 'A line of a scenario file that is none of the steps',
  BAD_VALUE: 'A text, date, duration or count in a step that cannot be read',
  MISPLACED_STEP: 'A step outside a scenario, or out of order',
  NO_SCENARIO: 'The file holds no scenario',
  LIMIT_EXCEEDED: 'The file or one of its lines is too long',
  SCENARIO_FAILED: 'The contract did not do what the scenario says',
} as const;

export type ScenarioCode = keyof typeof SCENARIO_CODES;

export function scenarioError(code: ScenarioCode, message: string): StipulaError<ScenarioCode> {
  return new StipulaError(code, message);
}

export function failScenario(message: string): never {
  throw scenarioError('SCENARIO_FAILED', message);
}
