import type { DiagnosticCode } from './error-codes.js';
import { LANGUAGE_LIMITS } from './limits.js';

/** A stretch of source. Lines and columns count from 1, columns in UTF-16 units; the end is just past the stretch. */
export interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export type Severity = 'error' | 'warning';

export interface Diagnostic<Code extends string = string> {
  severity: Severity;
  code: Code;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  message: string;
  suggestion?: string;
}

export const START_OF_FILE: Span = { line: 1, column: 1, endLine: 1, endColumn: 1 };

export function spanning(first: Span, last: Span): Span {
  return { line: first.line, column: first.column, endLine: last.endLine, endColumn: last.endColumn };
}

export function diagnosticAt<Code extends string>(
  severity: Severity,
  code: Code,
  span: Span,
  message: string,
  suggestion?: string,
): Diagnostic<Code> {
  const place = { line: span.line, column: span.column, end_line: span.endLine, end_column: span.endColumn };
  return { severity, code, ...place, message, ...(suggestion === undefined ? {} : { suggestion }) };
}

export function inSourceOrder<D extends Diagnostic>(diagnostics: readonly D[]): D[] {
  return diagnostics.toSorted((a, b) => a.line - b.line || a.column - b.column);
}

/** Collects the diagnostics of one run, up to the limit. */
export class Reporter<Code extends string = DiagnosticCode> {
  private readonly errors: Diagnostic<Code | 'LIMIT_EXCEEDED'>[] = [];
  private readonly warnings: Diagnostic<Code>[] = [];

  get hasErrors(): boolean {
    return this.errors.length > 0;
  }

  get errorCount(): number {
    return this.errors.length;
  }

  /** No more errors will be kept, so there is no use in looking for them. */
  get isFull(): boolean {
    return this.errors.length > LANGUAGE_LIMITS.diagnostics;
  }

  error(code: Code, span: Span, message: string, suggestion?: string): void {
    if (this.isFull) return;
    this.errors.push(
      this.errors.length < LANGUAGE_LIMITS.diagnostics
        ? diagnosticAt('error', code, span, message, suggestion)
        : diagnosticAt('error', 'LIMIT_EXCEEDED', span, `Stopped after ${LANGUAGE_LIMITS.diagnostics} errors.`),
    );
  }

  warn(code: Code, span: Span, message: string, suggestion?: string): void {
    if (this.warnings.length >= LANGUAGE_LIMITS.diagnostics) return;
    this.warnings.push(diagnosticAt('warning', code, span, message, suggestion));
  }

  diagnostics(): Diagnostic<Code | 'LIMIT_EXCEEDED'>[] {
    return inSourceOrder([...this.errors, ...this.warnings]);
  }
}
