// The `global:` and `args:` sections. They look like code, but only declare and bind, so they are read as a whole.
import { quote } from '../../protocol/errors.js';
import { formatDuration } from '../../protocol/values/duration.js';
import type { Value } from '../../protocol/values/value.js';
import { type Line, operandsOf, readName, refuse } from './bytecode-lines.js';
import { locate } from './decode-code.js';
import { soleOperand } from './decode-operation.js';
import { conform } from '../values/declared-types.js';
import type { Instruction, Operation, Variable } from '../instruction.js';
import { SVM_LIMITS } from '../limits.js';
import { atLine, type BytecodeType, readLiteral, readType } from './literals.js';
import { type AssetReference, isDuration, type Scalar, toValue } from '../values/operand.js';
import type { Field, Parameter } from '../program.js';
import { type ClauseScope, type ContractScope, type Declaration, lookUpVariable, readDeclaration } from './scope.js';

export interface Globals {
  /** In the order of their slots. */
  fields: Field[];
  assets: AssetReference[];
  defaults: Map<Variable, { line: Line; value: Scalar }>;
}

export interface Bindings {
  parameters: Parameter[];
  payments: AssetReference[];
  targets: Variable[];
  types: BytecodeType[];
  prologue: Instruction[];
}

function declareGlobal(line: Line, scope: ContractScope, { fields, assets }: Globals): void {
  const { type, name, symbol } = readDeclaration(line);
  if (type === 'party' && scope.literals.roles.includes(name)) return;
  if (scope.globals.has(name)) refuse(line, `${name} is declared twice.`);
  if (fields.length + assets.length === SVM_LIMITS.globals) {
    refuse(line, `there are more than ${SVM_LIMITS.globals} fields and assets.`);
  }
  if (type === 'asset') {
    const constant = scope.grouping.add({ type: 'asset', name }, name, symbol);
    scope.globals.set(name, { constant });
    assets.push(constant);
  } else {
    scope.globals.set(name, { variable: { name, type, slot: fields.length, amountOf: new Set() } });
    fields.push({ name, type });
  }
}

/** No zone is known yet. Version 1 takes `48h` for `2D`, and its contract ids rest on that. */
function defaultOf(value: Scalar, { version }: ContractScope): Value {
  return version > 1 && isDuration(value) ? { type: 'duration', value: formatDuration(value, true) } : toValue(value);
}

function readDefault(push: Line, store: Line | undefined, scope: ContractScope, globals: Globals): void {
  if (push.words[0] !== 'PUSH' || store?.words[0] !== 'GSTORE') {
    refuse(push, 'global: holds only GINST, and defaults written as PUSH <type> <value> and then GSTORE <field>.');
  }
  const variable = lookUpVariable(store, scope.globals, soleOperand(store, 'field'));
  const { name, type, slot } = variable;
  const literal = readLiteral(push, scope.literals);
  const value = atLine(store, () => conform(literal, type, scope.literals.timeUnit, name));
  globals.defaults.set(variable, { line: store, value });
  globals.fields[slot] = { name, type, default: defaultOf(value, scope) };
}

export function decodeGlobals(lines: readonly Line[], scope: ContractScope): Globals {
  const globals: Globals = { fields: [], assets: [], defaults: new Map() };
  const remaining = lines.values();
  for (const line of remaining) {
    if (line.words[0] === 'GINST') declareGlobal(line, scope, globals);
    else readDefault(line, remaining.next().value, scope, globals);
  }
  return globals;
}

interface Placeholder {
  line: Line;
  name: string;
  type: BytecodeType;
}

const ARGS_FORM = 'args: holds, for each argument, PUSH <type> :<name>, then AINST and ASTORE, or GSTORE.';

class ArgumentsDecoder {
  private readonly bindings: Bindings = { parameters: [], payments: [], targets: [], types: [], prologue: [] };
  private readonly names = new Set<string>();
  private readonly declared = new Map<string, Declaration & { line: Line }>();
  private readonly agreed = new Set<Variable>();
  private pushed: Placeholder | undefined;

  /** Only the agreement has `defaults`. */
  constructor(
    private readonly clause: string,
    private readonly scope: ClauseScope,
    private readonly defaults: Globals['defaults'] | undefined,
  ) {}

  read(line: Line): void {
    const [mnemonic] = line.words;
    const { pushed } = this;
    if (mnemonic === 'AINST') return this.declare(line);
    if (mnemonic === 'PUSH' && !pushed) return this.push(line);
    if (!pushed || (mnemonic !== 'ASTORE' && mnemonic !== 'GSTORE')) refuse(line, ARGS_FORM);
    this.pushed = undefined;
    const target = readName(line, soleOperand(line, 'name'));
    if (this.isSigner(pushed) && mnemonic === 'GSTORE' && target === pushed.name) return;
    if (this.bindings.types.push(pushed.type) > SVM_LIMITS.parameters) {
      refuse(line, `there are more than ${SVM_LIMITS.parameters} parameters.`);
    }
    return mnemonic === 'ASTORE' ? this.bindArgument(line, pushed, target) : this.bindField(line, pushed, target);
  }

  finish(): Bindings {
    if (this.pushed) refuse(this.pushed.line, `the argument ${this.pushed.name} is never stored.`);
    for (const { line, name } of this.declared.values()) refuse(line, `no argument is stored in ${name}.`);
    for (const [variable, { line, value }] of this.defaults ?? []) {
      if (!this.agreed.has(variable)) this.emit(line, { op: 'PUSH', value }, { op: 'GSTORE', variable });
    }
    return this.bindings;
  }

  private isSigner({ type, name }: Placeholder): boolean {
    return this.defaults !== undefined && type === 'party' && this.scope.contract.literals.roles.includes(name);
  }

  private declare(line: Line): void {
    const declaration = readDeclaration(line);
    const { name } = declaration;
    if (this.declared.has(name) || this.scope.arguments.has(name)) refuse(line, `${name} is declared twice.`);
    this.declared.set(name, { ...declaration, line });
  }

  private push(line: Line): void {
    const [typeName, word = ''] = operandsOf(line, 'PUSH <type> :<name>', 2);
    if (!word.startsWith(':')) refuse(line, ARGS_FORM);
    const [type, name] = [readType(line, typeName), readName(line, word.slice(1))];
    if (type === 'asset' && this.defaults) refuse(line, 'an agreement takes no payment. Take it in a function.');
    if (this.names.has(name)) refuse(line, `the argument ${name} is pushed twice.`);
    this.names.add(name);
    this.pushed = { line, name, type };
  }

  private bindArgument(line: Line, { name, type }: Placeholder, target: string): void {
    const declaration = this.declared.get(target) ?? refuse(line, `${quote(target)} needs an AINST of its own first.`);
    if (declaration.type !== type) refuse(line, `${target} is declared with another type than the argument ${name}.`);
    this.declared.delete(target);
    if (type === 'asset') {
      const { grouping } = this.scope.contract;
      const constant = grouping.add({ type: 'parameter', name }, `${this.clause}.${name}`, declaration.symbol);
      this.scope.arguments.set(target, { constant });
      this.bindings.payments.push(constant);
    } else {
      const variable = this.addParameter({ name, type });
      this.scope.arguments.set(target, { variable });
      this.bindings.targets.push(variable);
    }
  }

  private bindField(line: Line, { name, type }: Placeholder, target: string): void {
    if (type === 'asset') refuse(line, 'a store cannot copy an asset. Use AINST and ASTORE, then MOVE or DEPOSIT.');
    const field = lookUpVariable(line, this.scope.contract.globals, target);
    const preset = this.defaults?.get(field);
    const variable = this.addParameter({
      name,
      type,
      ...(preset && { default: defaultOf(preset.value, this.scope.contract) }),
    });
    this.agreed.add(field);
    this.bindings.targets.push(field);
    this.emit(line, { op: 'LOAD', variable }, { op: 'GSTORE', variable: field });
  }

  private addParameter(parameter: Parameter): Variable {
    this.bindings.parameters.push(parameter);
    return { name: parameter.name, type: parameter.type, slot: this.scope.slotCount++, amountOf: new Set() };
  }

  private emit(line: Line, ...operations: Operation[]): void {
    for (const operation of operations) this.bindings.prologue.push(locate(operation, line, this.scope));
  }
}

export function decodeArguments(
  lines: readonly Line[],
  clause: string,
  scope: ClauseScope,
  defaults?: Globals['defaults'],
): Bindings {
  const decoder = new ArgumentsDecoder(clause, scope, defaults);
  for (const line of lines) decoder.read(line);
  return decoder.finish();
}
