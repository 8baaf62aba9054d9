import { Reporter, START_OF_FILE, type Diagnostic, type Span } from '../language/diagnostic.js';
import { LANGUAGE_LIMITS } from '../language/limits.js';
import { StipulaError } from '../protocol/errors.js';
import { nearestName } from '../protocol/words/nearest-name.js';
import { plainLines } from '../protocol/words/text.js';
import { scenarioError, type ScenarioCode } from './error-codes.js';
import { is, matchForm, splitWords, type Word } from './match-line.js';
import { FORMS, type Scenario, type Step } from './steps.js';

const LONGEST_LINE = 4_000;
const MOST_SUGGESTED = 3;
const TITLE = /^scenario(?::\s*|\s+|$)(?!calls |has )(.*)$/is;
const TEMPLATES = [...FORMS.map(([template]) => template), 'scenario TITLE', 'setup'];

/** With any diagnostic, the scenarios are incomplete and must not be run. */
export function parseScenarios(source: string): { scenarios: Scenario[]; diagnostics: Diagnostic[] } {
  const file = new ScenarioFile();
  const { reporter, scenarios } = file;
  if (source.length > LANGUAGE_LIMITS.sourceLength) {
    reporter.error(
      'LIMIT_EXCEEDED',
      START_OF_FILE,
      `The file is longer than ${LANGUAGE_LIMITS.sourceLength} characters.`,
    );
  } else {
    for (const [index, text] of plainLines(source).split('\n').entries())
      if (!reporter.isFull) file.read(text, index + 1);
  }
  if (scenarios.length === 0 && !reporter.hasErrors) {
    reporter.error('NO_SCENARIO', START_OF_FILE, 'The file holds no scenario.', 'Start one with: scenario TITLE');
  }
  return { scenarios, diagnostics: reporter.diagnostics() };
}

class ScenarioFile {
  readonly reporter = new Reporter<ScenarioCode>();
  readonly scenarios: Scenario[] = [];
  private setup: Step[] | undefined;
  private steps: Step[] | undefined;
  /** After a line that could not be read, what must come before a step is not known. */
  private isIntact = true;

  read(text: string, line: number): void {
    const column = text.length - text.trimStart().length + 1;
    const span = { line, column, endLine: line, endColumn: text.trimEnd().length + 1 };
    try {
      if (text.length > LONGEST_LINE)
        throw scenarioError('LIMIT_EXCEEDED', `A line has at most ${LONGEST_LINE} characters.`);
      this.readLine(text.trim(), span);
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      const isOurs = error.code === 'LIMIT_EXCEEDED' || error.code === 'MISPLACED_STEP';
      this.reporter.error(isOurs ? (error.code as ScenarioCode) : 'BAD_VALUE', span, error.message);
      this.isIntact = false;
    }
  }

  private readLine(text: string, span: Span): void {
    const { line } = span;
    const title = TITLE.exec(text)?.[1];
    if (title !== undefined) {
      this.steps = [];
      const named = title
        .replace(/(^|\s)\/\/.*/s, '')
        .replace(/\s+/g, ' ')
        .trim();
      this.scenarios.push({
        title: named || `Scenario ${this.scenarios.length + 1}`,
        line,
        setup: this.setup ?? [],
        steps: this.steps,
      });
      return;
    }
    const words = splitWords(text);
    if (words.length === 0) return;
    if (words.length === 1 && is(words[0], 'setup')) {
      if (this.steps) throw misplaced('A file has one setup, before its first scenario.');
      this.steps = this.setup = [];
      return;
    }
    for (const [template, build] of FORMS) {
      const match = matchForm(template, words);
      if (match) return this.add({ line, ...build(match) });
    }
    this.reporter.error(
      'UNKNOWN_STEP',
      span,
      'This line is not a step.',
      `Write: ${likelyForms(words).join('  or  ')}`,
    );
    this.isIntact = false;
  }

  private add(step: Step): void {
    if (!this.steps && this.isIntact) throw misplaced('A step belongs to a scenario. Start one with: scenario TITLE');
    const previous = this.steps?.at(-1) ?? this.setup?.at(-1);
    this.steps?.push(step);
    if (!this.isIntact) return;
    const hasStarted = previous !== undefined && !('given' in previous);
    if ('given' in step && hasStarted)
      throw misplaced('This says how things stand at the start, so it comes before agree.');
    const isAgreement = 'act' in step && step.act.kind === 'agree';
    if (!('given' in step) && !isAgreement && !hasStarted)
      throw misplaced('Nothing is agreed yet. Put agree before this.');
    const followsRequest =
      previous && 'act' in previous && (previous.act.kind === 'agree' || previous.act.kind === 'call');
    if ('expect' in step && step.expect.kind === 'refusal' && !followsRequest) {
      throw misplaced('expect refusal comes right after the agree or call that is refused.');
    }
  }
}

function misplaced(message: string): Error {
  return scenarioError('MISPLACED_STEP', message);
}

/** The forms with most of their keywords, or near misses of them, in the line. */
function likelyForms(words: readonly Word[]): string[] {
  const texts = words.slice(0, 6).map(({ text }) => text);
  const score = (template: string): number =>
    template.split(' ').filter((part) => part !== part.toUpperCase() && nearestName(part, texts)).length;
  const best = Math.max(...TEMPLATES.map(score));
  if (best === 0) return ['scenario TITLE', 'PARTY calls FUNCTION', 'wait DURATION', 'expect state STATE'];
  const likely = TEMPLATES.filter((template) => score(template) === best);
  return likely.slice(0, best === 1 && is(words[0], 'expect') ? 6 : MOST_SUGGESTED);
}
