import type { Address } from '../protocol/keys/address.js';
import { encodeEntry, extendHistory, type EncodedEntry, type Entry } from '../protocol/blocks/entries.js';
import { invariant } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Rules } from '../protocol/rules.js';
import { STATE_KEYS, type Deadline, type InstanceRecord } from '../protocol/state/state.js';
import { own } from '../protocol/values/value.js';
import type { InstanceContext, MachineEffect } from '../svm/execution.js';
import type { Program } from '../svm/program.js';
import { Agenda } from './agenda.js';
import type { BlockContext } from './context.js';
import type { Draft } from './draft.js';
import type { StoredProgram } from './programs.js';
import { amountOf, type Funds, type Purse } from './purse.js';
import { readInstance } from './records.js';

export function contextOf(
  { state, parties, fields, kinds, holding_units, calendar }: InstanceRecord,
  stored: StoredProgram,
  rules: Rules,
): InstanceContext {
  const holdingUnits: Record<string, bigint> = {};
  for (const { name } of stored.program.assets) holdingUnits[name] = BigInt(own(holding_units, name) ?? 0);
  return {
    state,
    parties,
    fields,
    kinds,
    holdingUnits,
    calendar,
    cutsTexts: rules.cutsTexts && stored.isCapped(rules),
  };
}

/** An instance that is being changed. Its record reaches the draft when it is saved. */
export class OpenInstance {
  readonly program: Program;
  readonly agenda: Agenda;
  private readonly storedDeadlines: readonly Deadline[];
  /** Those made since it was opened. */
  readonly entries: Entry[] = [];

  constructor(
    readonly draft: Draft,
    readonly block: BlockContext,
    readonly id: Hash,
    readonly record: InstanceRecord,
    readonly stored: StoredProgram,
  ) {
    this.program = stored.program;
    this.agenda = new Agenda(record, this.program, block);
    this.storedDeadlines = [...record.deadlines];
  }

  static open(draft: Draft, block: BlockContext, id: Hash, record = readInstance(draft, id)): OpenInstance {
    return new OpenInstance(draft, block, id, record, block.work.load(draft, record.contract_id));
  }

  get context(): InstanceContext {
    return contextOf(this.record, this.stored, this.block.rules);
  }

  get accounts(): Address[] {
    return [...new Set(Object.values(this.record.parties))].sort();
  }

  hasDue(untilMs: number): boolean {
    return (this.record.deadlines[0]?.due ?? Infinity) <= untilMs;
  }

  /** Applies a run's effects. `parameters` holds the caller's funds by asset parameter, and is left with the rest. */
  apply(
    effects: readonly MachineEffect[],
    purse: Purse,
    parameters = new Map<string, Funds>(),
    caller?: Address,
  ): void {
    const { record } = this;
    for (const effect of effects) {
      if (effect.type === 'move') {
        this.move(effect, purse, parameters);
      } else if (effect.type === 'set') {
        record.fields[effect.field] = effect.value;
        purse.effects.push({
          type: 'set',
          field: effect.field,
          value: effect.value.value,
          value_type: effect.value.type,
        });
      } else if (effect.type === 'message') {
        purse.effects.push({
          type: 'message',
          to: effect.to,
          value: effect.value.value,
          value_type: effect.value.type,
        });
      } else if (effect.type === 'schedule') {
        purse.effects.push(...this.agenda.schedule(effect, caller));
      } else if (effect.type === 'cancel') {
        purse.effects.push(...this.agenda.cancel(effect.label));
      } else {
        purse.effects.push({ from: record.step === 0 ? null : record.state, to: effect.state, type: 'state' });
        record.state = effect.state;
      }
    }
  }

  /** Makes the entry the next step of the history. */
  append(entry: Entry): void {
    entry.step = ++this.record.step;
    this.entries.push(entry);
  }

  save(): EncodedEntry[] {
    const { draft, record, id } = this;
    const encoded = this.entries.map(encodeEntry);
    for (const { hash } of encoded) record.history_hash = extendHistory(record.history_hash, hash);
    const [before, after] = [instantsOf(this.storedDeadlines), instantsOf(record.deadlines)];
    for (const due of before) if (!after.has(due)) draft.delete(STATE_KEYS.due(due, id));
    for (const due of after) if (!before.has(due)) draft.put(STATE_KEYS.due(due, id), true);
    draft.put(STATE_KEYS.instance(id), record);
    return encoded;
  }

  private move(move: MachineEffect & { type: 'move' }, purse: Purse, parameters: Map<string, Funds>): void {
    const { from, to, kind, units } = move;
    // The machine has checked all this. Money rests on it, so it is checked again where the balances change.
    const add = (holder: typeof from, change: bigint): void => {
      const inAsset = holder.type === 'asset';
      const funds = inAsset ? undefined : parameters.get(holder.name);
      const held = (inAsset ? BigInt(own(this.record.holding_units, holder.name) ?? 0) : (funds?.units ?? 0n)) + change;
      invariant(held >= 0n && (!funds || funds.kind.symbol === kind.symbol), `${holder.name} covers what leaves it`);
      if (!inAsset) parameters.set(holder.name, { kind, units: held });
      else if (held === 0n) delete this.record.holding_units[holder.name];
      else this.record.holding_units[holder.name] = String(held);
    };
    invariant(units > 0n, 'a move moves something');
    add(from, -units);
    if (to.type === 'party') {
      const owner = own(this.record.parties, to.name);
      invariant(owner, `${to.name} is a party`);
      purse.pay(owner, move, from.name, to.name);
    } else {
      add(to, units);
      purse.effects.push({ amount: amountOf(move), asset: kind.symbol, from: from.name, to: to.name, type: 'move' });
    }
  }
}

function instantsOf(deadlines: readonly Deadline[]): Set<number> {
  return new Set(deadlines.map(({ due, queued = due }) => queued));
}
