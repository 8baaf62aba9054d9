// This folder draws a contract as states and arrows, with the findings marked: as Mermaid, or laid out and then as SVG.
// Promises: it needs only the interface, so bytecode has a diagram too. A contract's text stays text in either format.
// Relies on: this file to make labels printable and short, and on each format to escape its own syntax.
import type { ContractInterface } from '../language/emit/interface.js';
import { printable } from '../protocol/words/text.js';
import { type ClausePlace, type Findings, type Lock, noFindings } from '../checker/report.js';

/** Stands for every state, as the origin of a function that names none. No state can have this name. */
export const ANY_STATE = 'any state';
const LONGEST_TEXT = 34;
const LABEL = { width: 19, lines: 4 };

export interface DiagramState {
  name: string;
  /** Its name, then a line for each asset that is locked or stalled in it. Printable, and cut short. */
  label: string[];
  initial: boolean;
  final: boolean;
  unreachable: boolean;
  locked: boolean;
  stalled: boolean;
}

/** Clauses that differ only in their labels share an arrow. */
export interface DiagramEdge {
  from: string;
  to: string;
  kind: 'call' | 'deadline';
  label: string[];
  /** Of its first clause. */
  line: number | undefined;
  unreachable: boolean;
  undecided: boolean;
}

export interface Diagram {
  title: string;
  states: DiagramState[];
  edges: DiagramEdge[];
}

export function diagramOf(contract: ContractInterface, findings: Findings = noFindings()): Diagram {
  const edges = merged(edgesOf(contract, findings));
  const origins = new Set(edges.map(({ from }) => from));
  const names = new Set([contract.initial_state, ...contract.states, ...edges.flatMap(({ from, to }) => [from, to])]);
  const dead = new Set(findings.unreachable_states);
  const states = [...names].map((name) => {
    const notes = (troubles: Lock[], word: string): string[] =>
      troubles
        .filter(({ state }) => state === name)
        .map(({ asset, certain }) => `${short(asset)} ${certain ? '' : 'possibly '}${word}`);
    const [locked, stalled] = [notes(findings.locked, 'locked'), notes(findings.stalled, 'stalled')];
    return {
      name,
      label: [short(name), ...locked, ...stalled],
      initial: name === contract.initial_state,
      final: !origins.has(name) && !origins.has(ANY_STATE),
      unreachable: dead.has(name),
      locked: locked.length > 0,
      stalled: stalled.length > 0,
    };
  });
  return { title: short(contract.name ?? 'Contract'), states, edges };
}

function edgesOf({ functions, obligations }: ContractInterface, findings: Findings): DiagramEdge[] {
  const keyOf = ({ kind, index }: Pick<ClausePlace, 'kind' | 'index'>): string => `${kind} ${index}`;
  const [dead, doubtful] = [new Set(findings.unreachable.map(keyOf)), new Set(findings.undecided.map(keyOf))];
  const conditions = new Map(findings.conditions.map((each) => [keyOf(each), each.requires.join(' && ')]));
  const marks = (key: string, label: string[]): Pick<DiagramEdge, 'label' | 'unreachable' | 'undecided'> => {
    const [unreachable, undecided] = [dead.has(key), doubtful.has(key)];
    return { label: label.flatMap(wrapped), unreachable, undecided };
  };
  const calls = functions.flatMap(({ name, from, to, callers, guard, line }, index) => {
    const label = [`${callers?.join(', ') ?? 'any party'}: ${name}`, ...(guard === undefined ? [] : [`if ${guard}`])];
    const rest = { to, kind: 'call' as const, line, ...marks(keyOf({ kind: 'function', index }), label) };
    return (from ?? [ANY_STATE]).map((state) => ({ from: state, ...rest }));
  });
  const hidden = new Set(
    findings.diagnostics.filter(({ code }) => code === 'CONDITIONAL_CLAUSE').map(({ line }) => line),
  );
  const deadlines = obligations.map((obligation, index) => {
    const { from, to, line } = obligation;
    const key = keyOf({ kind: 'event', index });
    const condition = hidden.has(line ?? 0) ? conditions.get(key) : undefined;
    const label = [...deadlineLabel(obligation), ...(condition === undefined ? [] : [`only if ${condition}`])];
    return { from, to, kind: 'deadline' as const, line, ...marks(key, label) };
  });
  return [...calls, ...deadlines];
}

function deadlineLabel(obligation: ContractInterface['obligations'][number]): string[] {
  const { name, label, time, guard, function: scheduler } = obligation;
  const [first, ...series] = time?.split(/ (?=every \S.* (?:times|until) )/) ?? [];
  const when = first === undefined ? `deadline ${name}` : timeLabel(first, scheduler);
  return [label === undefined ? when : `${label}: ${when}`, ...series, ...(guard === undefined ? [] : [`if ${guard}`])];
}

/** `now` in a deadline is the time of the call that schedules it, which a reader of the diagram would not guess. */
function timeLabel(time: string, scheduler: string | undefined): string {
  if (time === 'now') return `right after ${scheduler}`;
  return time.startsWith('now + ') ? `${time.slice('now + '.length)} after ${scheduler}` : `at ${time}`;
}

function merged(edges: DiagramEdge[]): DiagramEdge[] {
  const byKey = new Map<string, DiagramEdge>();
  for (const edge of edges) {
    const key = JSON.stringify([edge.from, edge.to, edge.kind, edge.unreachable, edge.undecided]);
    if (!byKey.get(key)?.label.push(...edge.label)) byKey.set(key, { ...edge, label: [...edge.label] });
  }
  for (const { label, unreachable, undecided } of byKey.values()) {
    if (unreachable || undecided) label.push(unreachable ? '(never runs)' : '(not decided)');
  }
  return [...byKey.values()];
}

/** Narrow labels keep the diagram narrow. A line breaks at a space, and by preference before `&&` or `||`. */
function wrapped(text: string): string[] {
  const phrases = text.split(/ (?=&& |\|\| )/, LABEL.lines + 1);
  const lines = phrases.flatMap((phrase) => (phrase.length <= LABEL.width + 4 ? [phrase] : linesOfWords(phrase)));
  const kept = lines.length > LABEL.lines ? [...lines.slice(0, LABEL.lines - 1), '…'] : lines;
  return kept.map(short);
}

function linesOfWords(phrase: string): string[] {
  const lines: string[] = [];
  for (const word of phrase.split(' ', LABEL.width * LABEL.lines)) {
    const last = lines.at(-1);
    if (last === undefined || (last.length > 3 && last.length + word.length >= LABEL.width)) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

function short(text: string): string {
  const characters = Array.from(printable(text.slice(0, 4 * LONGEST_TEXT)));
  return characters.length > LONGEST_TEXT ? `${characters.slice(0, LONGEST_TEXT - 1).join('')}…` : characters.join('');
}
