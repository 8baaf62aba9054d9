// From a checked contract to bytecode. Nothing here depends on how the source was spelled, except its line numbers.
import { formatDuration, parseDuration } from '../../protocol/values/duration.js';
import type { Value } from '../../protocol/values/value.js';
import type {
  Contract,
  DataType,
  Declaration,
  EventClause,
  Expression,
  FunctionClause,
  Statement,
} from '../check/contract.js';
import { printExpression, printHeader } from '../check/print.js';
import { statementsIn } from '../check/walk.js';
import { PRECEDENCE, type BinaryOperator } from '../read/syntax.js';
import { TIME_UNITS } from '../check/time-unit.js';

const TYPES: Readonly<Record<DataType | Value['type'], string>> = {
  number: 'real',
  bool: 'bool',
  text: 'str',
  instant: 'instant',
  duration: 'duration',
  span: 'span',
  open: '*',
  party: 'party',
};

export const OPCODES = {
  '||': 'ORELSE',
  '&&': 'ANDTHEN',
  '==': 'ISEQ',
  '!=': 'ISNE',
  '<': 'ISLT',
  '<=': 'ISLE',
  '>': 'ISGT',
  '>=': 'ISGE',
  '+': 'ADD',
  '-': 'SUB',
  '^': 'JOIN',
  '*': 'MUL',
  '/': 'DIV',
} as const satisfies Record<BinaryOperator, string>;

export function generateBytecode(contract: Contract): string {
  const clauses = [
    agreementCode(contract),
    ...contract.agreement.events.map(obligationCode),
    ...contract.functions.flatMap((clause) => [functionCode(clause), ...clause.events.map(obligationCode)]),
  ];
  // Formulas, lists and plain events of the agreement need no new instruction, so they run at any protocol version.
  const version = clauses.some(({ isExtended }) => isExtended) ? 'version 2\n' : '';
  return `${version}timeunit 1${TIME_UNITS[contract.timeUnit].letter}\n${clauses.map((code) => code.halt()).join('\n')}`;
}

/** As `48h` does, which version 1 of the bytecode takes for `2D` where it is a term's default. */
function keepsHours({ type, value }: Value): boolean {
  return type === 'duration' && formatDuration(parseDuration(value)) !== value;
}

function agreementCode({ parties, assets, fields, agreement }: Contract): Emitter {
  const agreed = fields.filter((field) => field.agreed);
  const code = new Emitter();
  const types = agreed.map(({ type }) => TYPES[type]).join(',');
  code.emit(`fn agreement ${parties.map(({ name }) => name).join(',')} ${state(agreement.to)} ${types}`.trimEnd());
  code.emit('global:');
  for (const { name, symbol } of assets) code.emit(`GINST asset ${name}${symbol === undefined ? '' : ` * ${symbol}`}`);
  for (const { name, type, initial } of fields) {
    code.emit(`GINST ${TYPES[type]} ${name}`);
    if (initial) code.emit(push(initial), `GSTORE ${name}`);
  }
  code.isExtended = agreed.some(({ initial }) => initial !== undefined && keepsHours(initial));
  if (agreed.length > 0) code.emit('args:');
  for (const { name, type } of agreed) code.emit(`PUSH ${TYPES[type]} :${name}`, `GSTORE ${name}`);
  code.start(agreement.events.map((event) => ({ kind: 'schedule', event, span: event.span })));
  return code;
}

function functionCode(clause: FunctionClause): Emitter {
  const { guard, span } = clause;
  const parameters = [
    ...clause.parameters.map(({ name, type }) => ({ name, type: TYPES[type] })),
    ...clause.assetParameters.map(({ name }) => ({ name, type: 'asset' })),
  ];
  const from = clause.from.map(state).join(',') || '*';
  const callers = clause.callers.map(({ name }) => name).join(',') || '*';
  const types = parameters.map(({ type }) => type).join(',');
  const code = new Emitter();
  code.emit(`fn ${from} ${callers} ${clause.name} ${state(clause.to)} ${types}`.trimEnd(), `LINE ${span.line}`);
  if (parameters.length > 0) code.emit('args:');
  for (const { name, type } of parameters)
    code.emit(`PUSH ${type} :${name}`, `AINST ${type} ${name}`, `ASTORE ${name}`);
  if (guard) {
    code.emit(
      `guard: ${span.line} ${JSON.stringify(printExpression(guard))} ${JSON.stringify(`${printHeader(clause)} {`)}`,
    );
    code.guard(guard);
  }
  code.start(clause.body);
  return code;
}

function obligationCode({ from, name, to, label = '', guard, body, span }: EventClause): Emitter {
  const code = new Emitter();
  code.isExtended = label !== '' || guard !== undefined;
  code.emit(`obligation ${state(from)} ${name} ${state(to)} ${label}`.trimEnd(), `LINE ${span.line}`);
  if (guard) {
    code.emit(`guard: ${span.line} ${JSON.stringify(printExpression(guard))}`);
    code.expression(guard);
  }
  code.start(body);
  return code;
}

type Deferred = Extract<Statement, { kind: 'schedule' | 'cancel' }>;

/** These take effect when their clause ends. */
function isDeferred(statement: Statement): statement is Deferred {
  return statement.kind === 'schedule' || statement.kind === 'cancel';
}

function state(name: string): string {
  return name === 'agreement' ? '@agreement' : name;
}

function push({ type, value }: Value): string {
  return `PUSH ${TYPES[type]} ${type === 'text' ? JSON.stringify(value) : value}`;
}

function load({ kind, name }: Declaration): string {
  if (kind === 'party') return `PUSH party ${name}`;
  return `${kind === 'field' || kind === 'asset' ? 'GLOAD' : 'ALOAD'} ${name}`;
}

/** The lines of one clause. */
class Emitter {
  /** Whether it needs version 2 of the bytecode. */
  isExtended = false;
  private readonly lines: string[] = [];
  /** A deferred statement inside an `if` has a local that says whether it was reached. */
  private readonly flags = new Map<Deferred, string>();
  private labels = 0;

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  halt(): string {
    return `${this.lines.join('\n')}\nHALT\n`;
  }

  start(body: readonly Statement[]): void {
    this.emit('start:');
    const deferred = statementsIn(body).filter(isDeferred);
    const certain = new Set(body);
    for (const statement of deferred.filter((each) => !certain.has(each))) {
      const flag = statement.kind === 'schedule' ? statement.event.name : `cancel_${this.flags.size + 1}`;
      this.flags.set(statement, flag);
      this.emit(`INST bool ${flag}`, 'PUSH bool false', `STORE ${flag}`);
    }
    this.body(body.filter((statement) => !isDeferred(statement)));
    for (const statement of deferred) this.carryOut(statement);
  }

  private body(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private carryOut(statement: Deferred): void {
    const [flag, skip] = [this.flags.get(statement), this.label('unscheduled')];
    if (flag) this.emit(`LOAD ${flag}`, 'NOT', `JMPIF ${skip}`);
    this.emit(`LINE ${statement.span.line}`);
    if (statement.kind === 'cancel') this.emit(`CANCEL ${statement.label}`);
    else this.trigger(statement.event);
    if (flag) this.emit(`${skip}:`);
  }

  private trigger({ name, time, series }: EventClause): void {
    this.expression(time);
    if (!series) return this.emit(`TRIGGER ${name}`);
    this.expression(series.period);
    this.expression(series.bound);
    this.emit(`REPEAT ${name} ${series.ends}`);
    this.isExtended = true;
  }

  /** Names the values that a condition rests on, for the error to quote when it is false. */
  guard(condition: Expression): void {
    const noted = (operand: Expression): void => {
      this.expression(operand);
      if (operand.kind !== 'literal') this.emit(`NOTE ${JSON.stringify(printExpression(operand))}`);
    };
    if (condition.kind === 'read') return noted(condition);
    if (condition.kind === 'formula') return this.guard(condition.value);
    const compares = condition.kind === 'binary' && PRECEDENCE[condition.operator] === PRECEDENCE['=='];
    this.expression(condition, compares ? noted : (operand) => this.guard(operand));
  }

  private statement(statement: Statement): void {
    if (statement.kind === 'if') return this.choice(statement);
    if (isDeferred(statement)) return this.emit('PUSH bool true', `STORE ${this.flags.get(statement)}`);
    this.emit(`LINE ${statement.span.line}`);
    if (statement.kind === 'move') {
      if (statement.amount) this.expression(statement.amount);
      return this.emit(load(statement.from), load(statement.to), statement.amount ? 'MOVEPART' : 'MOVE');
    }
    this.expression(statement.value);
    if (statement.kind === 'message') return this.emit(`SEND ${statement.to?.name ?? '*'}`);
    this.emit(`${statement.target.kind === 'field' ? 'GSTORE' : 'ASTORE'} ${statement.target.name}`);
  }

  private choice({ branches, otherwise }: Extract<Statement, { kind: 'if' }>): void {
    const end = this.label('end');
    for (const branch of branches) {
      const next = this.label('else');
      this.emit(`LINE ${branch.condition.span.line}`);
      this.expression(branch.condition);
      this.emit('NOT', `JMPIF ${next}`);
      this.body(branch.body);
      this.emit(`JMP ${end}`, `${next}:`);
    }
    this.body(otherwise);
    this.emit(`${end}:`);
  }

  expression(expression: Expression, operand = (part: Expression): void => this.expression(part)): void {
    if (expression.kind === 'literal') return this.emit(push(expression.value));
    if (expression.kind === 'now') return this.emit('PUSH time now');
    if (expression.kind === 'read') return this.emit(load(expression.of));
    if (expression.kind === 'formula') return this.expression(expression.value);
    if (expression.kind === 'call') {
      for (const argument of expression.arguments) this.expression(argument);
      this.isExtended = true;
      return this.emit(`CALL ${expression.name} ${expression.arguments.length}`);
    }
    if (expression.kind === 'unary') {
      operand(expression.operand);
      return this.emit(expression.operator === '-' ? 'NEG' : 'NOT');
    }
    const { operator, left, right } = expression;
    const decided = operator === '&&' || operator === '||' ? this.label('decided') : undefined;
    operand(left);
    if (decided) this.emit(`${OPCODES[operator]} ${decided}`);
    operand(right);
    this.emit(decided ? `${decided}:` : OPCODES[operator]);
  }

  private label(purpose: string): string {
    return `${purpose}_${++this.labels}`;
  }
}
