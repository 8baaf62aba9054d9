import { nearestName } from '../../protocol/words/nearest-name.js';
import type { AssetParameter, Declaration, Parameter } from './contract.js';
import type { Reporter } from '../diagnostic.js';
import { ANY_FORMULA, type Name } from '../read/syntax.js';

type Kind = Declaration['kind'];

const NO_JSON_MEMBER = '__proto__';
export const RESERVED = ['now', 'true', 'false', NO_JSON_MEMBER];
/** Each search for a near name reads every name, so what they read in all is bounded. */
const MOST_NAMES_SEARCHED = 50_000;

const KIND_NAMES: Readonly<Record<Kind, string>> = {
  party: 'a party',
  field: 'a field',
  parameter: 'a parameter',
  asset: 'an asset',
  'asset-parameter': 'an asset parameter',
};

/** Parties, assets and fields share one set of names. The parameters of the function being checked lie over it. */
export class Scope {
  /** Inside an event's body, where the parameters cannot be seen. */
  inEvent = false;
  private readonly globals = new Map<string, Declaration>();
  private parameters = new Map<string, Declaration>();
  private namesSearched = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly unreadNames: ReadonlySet<string>,
  ) {}

  declare(declaration: Declaration): void {
    this.add(this.globals, declaration);
  }

  enterFunction(parameters: readonly (Parameter | AssetParameter)[]): void {
    this.parameters = new Map();
    for (const parameter of parameters) {
      const { name, span } = parameter;
      const hidden = this.globals.get(name);
      if (!this.add(this.parameters, parameter) || !hidden) continue;
      if (hidden.kind === 'party') {
        this.reportDuplicate(parameter, hidden);
      } else {
        const message = `The parameter ${name} hides the ${hidden.kind} ${name}, which this function cannot reach.`;
        this.reporter.warn('HIDDEN_NAME', span, message, 'Give the parameter another name.');
      }
    }
  }

  find(name: string): Declaration | undefined {
    return (this.inEvent ? undefined : this.parameters.get(name)) ?? this.globals.get(name);
  }

  /** Not a name here, nor one that only an event or a syntax error keeps from being seen. */
  isUndeclared(name: string): boolean {
    return !this.globals.has(name) && !this.parameters.has(name) && !this.unreadNames.has(name);
  }

  /** Reports a name that is unknown, or of none of these kinds. `misuse` says why another kind will not do. */
  resolve<K extends Kind>(
    { text, span }: Name,
    kinds: readonly K[],
    misuse: (found: Declaration) => [reason: string, suggestion?: string],
  ): Extract<Declaration, { kind: K }> | undefined {
    const found = this.find(text);
    if (found && (kinds as readonly Kind[]).includes(found.kind)) return found as Extract<Declaration, { kind: K }>;
    if (found) {
      const [reason, suggestion] = misuse(found);
      this.reporter.error('MISUSED_NAME', span, `${text} is ${KIND_NAMES[found.kind]}, ${reason}.`, suggestion);
    } else if (this.parameters.has(text)) {
      const message = `An event cannot use the parameter ${text}, which is gone when the event runs.`;
      this.reporter.error('PARAMETER_IN_EVENT', span, message, 'Keep it in a field or asset first, and use that.');
    } else if (!this.unreadNames.has(text)) {
      const near = this.nearest(text, kinds);
      const message = `Nothing is named ${text}.${near === undefined ? '' : ` Did you mean ${near}?`}`;
      const declarable = kinds.filter((kind) => !kind.endsWith('parameter'));
      const declare = `Declare it as ${declarable.map((kind) => KIND_NAMES[kind]).join(' or ')}.`;
      this.reporter.error('UNKNOWN_NAME', span, message, near === undefined ? declare : `Write ${near}.`);
    }
    return undefined;
  }

  mayBeUnreadFormula(name: string): boolean {
    return this.unreadNames.has(`${name}()`) || this.unreadNames.has(ANY_FORMULA);
  }

  /** Whether there is time left to look through that many names for a near one. */
  maySearch(names: number): boolean {
    this.namesSearched += names;
    return this.namesSearched <= MOST_NAMES_SEARCHED;
  }

  nearest(name: string, kinds: readonly Kind[]): string | undefined {
    if (!this.maySearch(this.parameters.size + this.globals.size)) return undefined;
    const visible = [...(this.inEvent ? [] : this.parameters.values()), ...this.globals.values()];
    const names = visible.filter(({ kind }) => kinds.includes(kind)).map((declaration) => declaration.name);
    const values = kinds.includes('parameter') && !kinds.includes('party') ? ['now', 'true', 'false'] : [];
    return nearestName(name, [...names, ...values]);
  }

  /** States and functions have names of their own, which never stand in an expression. */
  checkLabel(name: Name, what: string): void {
    if (name.text === NO_JSON_MEMBER) this.reportReserved(name, what);
  }

  private add(names: Map<string, Declaration>, declaration: Declaration): boolean {
    const { name, span, kind } = declaration;
    const earlier = names.get(name);
    if (earlier) this.reportDuplicate(declaration, earlier);
    else names.set(name, declaration);
    if (RESERVED.includes(name)) this.reportReserved({ text: name, span }, KIND_NAMES[kind]);
    return !earlier;
  }

  reportReserved({ text, span }: Name, what: string): void {
    const message = `${text} has a meaning of its own, so it cannot name ${what}.`;
    this.reporter.error('RESERVED_NAME', span, message, 'Choose another name.');
  }

  private reportDuplicate({ name, span }: Declaration, earlier: Declaration): void {
    const message = `${name} is already ${KIND_NAMES[earlier.kind]}, on line ${earlier.span.line}.`;
    this.reporter.error('DUPLICATE_NAME', span, message, 'Give one of them another name.');
  }
}
