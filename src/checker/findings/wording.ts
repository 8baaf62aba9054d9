// The findings in a party's words.
import type { Clause } from '../../language/check/contract.js';
import { type Diagnostic, diagnosticAt, type Span } from '../../language/diagnostic.js';
import { printExpression } from '../../language/check/print.js';
import { statementsIn } from '../../language/check/walk.js';
import { listNames } from '../../svm/name-lists.js';
import type { FindingCode } from '../error-codes.js';
import type { Lock, Stall, Story } from '../report.js';
import { statesOf } from '../search/control-flow.js';
import { type Node, wayTo } from '../search/explore.js';
import type { Layout } from '../search/layout.js';
import { outlineOf } from '../story/narration.js';
import type { Trouble } from './locks.js';
import type { Doubt, Reachability } from './reachability.js';
import type { Stalling } from './stalls.js';

export type Warning = Diagnostic<FindingCode>;

export const DOUBTS: Readonly<Record<Doubt, string>> = {
  bound: 'the contract has more runs than the search can follow within its bound',
  loop: 'it lies beyond more rounds of a loop, or more pending deadlines, than the search follows one by one',
  rounding:
    'only rounding, holidays, the unequal lengths of months and days, or values of mixed types could let it run',
};

export function warning(code: FindingCode, span: Span, message: string, suggestion?: string): Warning {
  return diagnosticAt('warning', code, span, message, suggestion);
}

export function nameOf(clause: Clause): string {
  if (clause.kind === 'function') return clause.name;
  return clause.label === undefined ? `the deadline in @${clause.from}` : `the deadline ${clause.label}`;
}

/** `line 4`, `lines 4 and 7`. Two clauses can share a line. */
export function linesInWords(lines: readonly number[]): string {
  return `${new Set(lines).size > 1 ? 'lines' : 'line'} ${listNames(lines.map(String))}`;
}

/** It can follow "because". */
export function whyUnreachable(clause: Clause, { unreachable, states }: Reachability, layout: Layout): string {
  const from = statesOf(clause);
  const scheduler = clause.kind === 'event' ? layout.flow.schedulerOf.get(clause) : undefined;
  const where = listNames(
    from.map((state) => `@${state}`),
    'or',
  );
  if (scheduler && unreachable.has(scheduler)) return `${scheduler.name}, which schedules it, never runs`;
  if (from.length > 0 && !from.some((state) => states.has(state))) return `no run enters ${where}`;
  const obstacle = unreachable.get(clause);
  if (obstacle?.kind === 'no-time') return 'a deadline is always due first, and leaves no time for a call';
  if (obstacle?.kind === 'guard')
    return clause.kind === 'event'
      ? 'its condition is never true when its turn comes'
      : 'its guard is never true when it can be called';
  if (obstacle?.kind === 'failure') return `it always fails: ${obstacle.cause}`;
  if (obstacle?.kind === 'overload')
    return `an earlier ${clause.name}, on line ${obstacle.by.span.line}, takes its calls`;
  if (clause.kind === 'function') return 'no run comes to a point where it can be called';
  const isScheduled =
    obstacle ?? scheduler?.body.some((each) => each.kind === 'schedule' && each.event === clause) ?? true;
  return [
    ...(isScheduled ? [] : ['it is never scheduled']),
    ...(clause.series && !obstacle ? ['its series is empty'] : []),
    ...(clause.label === undefined ? [] : ['it is cancelled or replaced first']),
    `the contract is never in ${where} when its turn comes`,
  ].join(', or ');
}

export function describeLock(trouble: Trouble): { lock: Lock; warning: Warning } {
  const { asset, replay } = trouble;
  const state = stateOf(trouble);
  const ending = `${asset.name} holds ${heldIn(trouble)}, and nothing that can follow pays it to any party.`;
  const lock = { asset: asset.name, state, ...storyOf(trouble, `${asset.name} is locked in @${state}`, ending) };
  const can = replay ? 'can' : 'may';
  const message = `${asset.name} ${can} be locked: in @${state} it ${can} hold value that nothing pays to any party.`;
  const suggestion =
    messageForMove(trouble) ?? `Pay ${asset.name} out on the way to @${state}, or add a clause there that always can.`;
  const code = replay ? 'LOCKED_ASSET' : 'POSSIBLY_LOCKED_ASSET';
  return { lock, warning: warning(code, placeOf(trouble), message + caveat(trouble), suggestion) };
}

export function describeDoubt(trouble: Trouble): Warning {
  const question = `It is not decided whether ${trouble.asset.name} can be locked in @${stateOf(trouble)}`;
  const cause = trouble.node.isApproximate
    ? DOUBTS.loop
    : 'that rests on a product or on months, which the search only estimates';
  return warning('NOT_DECIDED', placeOf(trouble), `${question}: ${cause}.`);
}

export function describeStall(trouble: Stalling): { stall: Stall; warning: Warning } {
  const { asset, replay } = trouble;
  const state = stateOf(trouble);
  const [owners = [], movers = []] = [trouble.owners, [...trouble.movers]].map((all) => all.map(({ name }) => name));
  const threat = `${listNames(movers)} ${replay ? 'can' : 'may be able to'} hold ${listNames(owners)} up`;
  const stuck = `no deadline is pending, and only ${listNames(movers, 'or')} can move.`;
  const story = storyOf(trouble, `${threat} in @${state}`, `${asset.name} holds ${heldIn(trouble)}, ${stuck}`);
  const message = `${threat} for ever: in @${state}, ${asset.name} holds what ${listNames(owners)} paid in, ${stuck}`;
  const entry = wayTo(trouble.node).findLast(
    ({ kind, clause }) => kind === 'call' || (kind === 'fire' && clause.from !== state),
  )?.clause;
  const [where, from] =
    entry?.kind === 'event'
      ? [`beside the one on line ${entry.span.line}`, printExpression(entry.time)]
      : [`to ${entry?.name}`, 'now'];
  const suggestion = `Add a deadline ${where}, such as: ${from} + 30D >> @${state} { ${asset.name} -o ${owners[0]} } => @Expired`;
  const code = replay ? 'STALLED_ASSET' : 'POSSIBLY_STALLED_ASSET';
  return {
    stall: { asset: asset.name, state, owners, held_up_by: movers, ...story },
    warning: warning(code, placeOf(trouble), message + caveat(trouble), suggestion),
  };
}

/** `h -> Party` is easily written for `h -o Party`. */
function messageForMove({ asset, node }: Trouble): string | undefined {
  for (const each of statementsIn(lastClauseTo(node)?.body ?? [])) {
    if (each.kind !== 'message' || !each.to || each.value.kind !== 'read' || each.value.of !== asset) continue;
    return `Line ${each.span.line} only tells ${each.to.name} the amount. To pay it, write ${asset.name} -o ${each.to.name}.`;
  }
  return undefined;
}

function stateOf({ node, replay }: Trouble): string {
  return (replay?.reached ?? node.configuration).state;
}

/** The last that runs or fails on the way. */
function lastClauseTo(node: Node): Clause | undefined {
  return wayTo(node).findLast(({ kind }) => kind !== 'drop')?.clause;
}

function placeOf({ node, asset }: Trouble): Span {
  return lastClauseTo(node)?.span ?? asset.span;
}

function heldIn({ asset, replay }: Trouble): string {
  const holding = replay?.holdings[asset.name];
  return holding ? `${holding.amount} ${holding.asset}` : 'something';
}

function caveat({ replay }: Trouble): string {
  return replay ? '' : ' This is possible, not certain: no replay on the ledger confirmed it.';
}

function storyOf(trouble: Trouble, title: string, ending: string): Story {
  const { asset, node, replay } = trouble;
  if (!replay) {
    const gaps = node.isApproximate ? ['Steps that recur may have to be taken more often than is told here.'] : [];
    return { certain: false, story: [...outlineOf(wayTo(node)), ...gaps, ending], scenario: null };
  }
  const steps = [
    ...replay.played.flatMap(({ line, hasFailedDeadline }) =>
      hasFailedDeadline ? [line, 'expect failed deadline'] : [line],
    ),
    `// ${ending}`,
    `expect state @${stateOf(trouble)}`,
    `expect ${asset.name} holds ${heldIn(trouble)}`,
  ];
  return {
    certain: true,
    story: [...replay.played.flatMap(({ sentences }) => sentences), ending],
    scenario: `scenario ${title}\n${steps.map((step) => `  ${step}\n`).join('')}`,
  };
}
