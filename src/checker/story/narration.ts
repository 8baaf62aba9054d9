// A story in plain words: from what the ledger recorded where it was replayed, and else from the steps alone.
import { formatDuration } from '../../protocol/values/duration.js';
import type { Entry, Firing } from '../../protocol/blocks/entries.js';
import { formatInstant } from '../../protocol/values/time.js';
import { listNames } from '../../svm/name-lists.js';
import type { Play } from '../../scenario/play.js';
import type { Step } from '../search/steps.js';

export interface Played {
  /** A step of the scenario. */
  line: string;
  sentences: string[];
  hasFailedDeadline: boolean;
}

export function playedAct(line: string, beforeMs: number, player: Play): Played {
  const sentences: string[] = [];
  let toldMs = beforeMs;
  const timeUntil = (ms: number): string => formatDuration({ months: 0, ms: ms - toldMs });
  for (const entry of player.entries) {
    const when = entry.time > toldMs ? `${timeUntil(entry.time)} later` : 'At once';
    if (entry.type === 'obligation') sentences.push(`${when}, ${describeFiring(entry, player)}`);
    else if (entry.type === 'agreement') sentences.push(`On ${dayOrInstant(entry.time)} the parties ${line}.`);
    else sentences.push(`${line}. ${describeOutcome(entry)}`);
    toldMs = entry.time;
  }
  if (player.sandbox.timeMs > toldMs) sentences.push(`Nobody acts for ${timeUntil(player.sandbox.timeMs)}.`);
  return { line, sentences, hasFailedDeadline: player.firings.some(({ status }) => status === 'failed') };
}

export function dayOrInstant(ms: number): string {
  return formatInstant(ms).replace('T00:00:00Z', '');
}

function describeFiring(firing: Firing, { subject }: Play): string {
  const { obligation, label, occurrence, count } = firing;
  const name = `the deadline${label === undefined ? '' : ` ${label}`} on line ${subject.program.obligationsByName.get(obligation)?.line}`;
  const deadline = count === undefined ? name : `${name} (${occurrence} of ${count})`;
  if (firing.reason === 'condition') return `${deadline} is passed over, because its condition is false.`;
  if (firing.status === 'dropped') return `${deadline} is dropped, because the contract is in @${firing.state}.`;
  if (firing.error) return `${deadline} falls and is rolled back. ${firing.error.message}`;
  return `${deadline} falls. ${describeOutcome(firing)}`;
}

function describeOutcome({ effects }: Entry): string {
  const moves = effects.flatMap((effect) => {
    if (effect.type === 'move') return [`${effect.amount} ${effect.asset} goes into ${effect.to}`];
    if (effect.type === 'cancel') return [`the deadline ${effect.label} is ${effect.reason}`];
    return effect.type === 'payment' ? [`${effect.role} is paid ${effect.amount} ${effect.asset}`] : [];
  });
  const state = `contract is in @${effects.findLast((effect) => effect.type === 'state')?.to}.`;
  return moves.length > 0 ? `${moves.join(', ').replace(/^the /, 'The ')}, and the ${state}` : `The ${state}`;
}

export function outlineOf(steps: readonly Step[]): string[] {
  const sentences = steps.map((step) => {
    const { span, name, to } = step.clause;
    if (step.kind === 'call') {
      const callers = step.callers.map((party) => party.name);
      return `${listNames(callers, 'or')} calls ${name}. The contract is in @${to}.`;
    }
    const deadline = `The deadline on line ${span.line}`;
    if (step.kind === 'fail') return `${deadline} falls and is rolled back, because ${step.cause}.`;
    return step.kind === 'drop' ? `${deadline} is dropped.` : `${deadline} falls. The contract is in @${to}.`;
  });
  return ['The parties agree.', ...sentences];
}
