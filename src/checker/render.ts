import { renderDiagnostics } from '../language/render.js';
import { printable } from '../protocol/words/text.js';
import { listNames } from '../svm/name-lists.js';
import { append } from './append.js';
import { linesInWords } from './findings/wording.js';
import type { Findings, Lock, Stall } from './report.js';

const STEPS_AT_EACH_END = 10;

/** The findings for a person, safe to print: each warning at its place, then the conditions and the stories. */
export function renderFindings(findings: Findings, source: string, file: string): string {
  const { diagnostics, locked, stalled } = findings;
  const stories = [
    ...locked.map((lock) => tell(`How ${lock.asset} ${lock.certain ? 'gets' : 'may get'} locked`, lock)),
    ...stalled.map((stall) =>
      tell(
        `How ${listNames(stall.held_up_by)} ${stall.certain ? 'can' : 'may'} hold ${listNames(stall.owners)} up in @${stall.state}`,
        stall,
      ),
    ),
  ];
  const paragraphs = [conditionsOf(findings), ...stories].map((lines) => lines.map(printable).join('\n'));
  return [renderDiagnostics(diagnostics, source, file), ...paragraphs].filter((text) => text !== '').join('\n\n');
}

/** The certain stories as one file for `stipula test`. Empty where there are none. */
export function scenariosOf({ locked, stalled }: Findings): string {
  return [...locked, ...stalled].flatMap(({ scenario }) => scenario ?? []).join('\n');
}

function tell(title: string, { certain, story }: Lock | Stall): string[] {
  const width = String(story.length).length;
  const steps = story.map((sentence, place) => `  ${String(place + 1).padStart(width)}. ${sentence}`);
  if (steps.length > 3 * STEPS_AT_EACH_END) {
    const skipped = steps.length - 2 * STEPS_AT_EACH_END;
    steps.splice(STEPS_AT_EACH_END, skipped, `  ... ${skipped} more steps, which --json gives ...`);
  }
  return [`${title} (${certain ? 'replayed on the ledger' : 'not confirmed by a replay'}):`, ...steps];
}

function conditionsOf({ conditions }: Findings): string[] {
  const linesOf = new Map<string, number[]>();
  for (const { line, requires } of conditions) append(linesOf, requires.join(' && '), line);
  const rows = [...linesOf].map(([needed, lines]) => `  ${linesInWords(lines)}: only if ${needed}`);
  return rows.length > 0 ? ['Clauses that depend on the agreed values:', ...rows] : [];
}
