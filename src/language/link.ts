// Makes a source whole: the formulas that it imports are written after the contract, in a block for each import.
// The contract keeps its line numbers, and what is deployed compiles with no other file.
import { quote } from '../protocol/errors.js';
import { plainLines } from '../protocol/words/text.js';
import { diagnosticAt, Reporter, type Diagnostic, type Span } from './diagnostic.js';
import { LANGUAGE_LIMITS } from './limits.js';
import { parse } from './read/parser.js';
import type { ContractSyntax, Name } from './read/syntax.js';

/**
 * Finds what an `import` names. `from` is the `file` that this gave for the importing one, and undefined for the
 * contract itself. Two paths to one file give one `file`. A `fault` is a sentence.
 */
export type ImportReader = (
  path: string,
  from: string | undefined,
) => { file: string; text: string } | { fault: string };

export interface Linked {
  source: string;
  errors: Diagnostic[];
  /** Moves what is said of an imported line to the import that brought it. */
  relocate: (diagnostic: Diagnostic) => Diagnostic;
}

/** A line of the file that is imported by `path`, which is reached from the contract's import at `span`. */
interface Origin {
  span: Span;
  path: string;
  line: number;
}

export function link(source: string, readImport: ImportReader | undefined): Linked {
  const asItIs: Linked = { source, errors: [], relocate: (diagnostic) => diagnostic };
  if (!readImport || !source.includes('import') || source.length > LANGUAGE_LIMITS.sourceLength) return asItIs;
  const reporter = new Reporter();
  const wanted = unmetImports(parse(source, reporter));
  // Blocks after a broken contract would only add to its errors.
  if (reporter.hasErrors || wanted.length === 0) return asItIs;
  const linker = new Linker(source, readImport);
  for (const path of wanted) linker.addBlock(path);
  return { source: `${linker.lines.join('\n')}\n`, errors: linker.errors, relocate: (each) => linker.relocate(each) };
}

function unmetImports({ imports, imported }: ContractSyntax): Name[] {
  const met = new Set(imported.map(({ text }) => text));
  return imports.filter(({ text }) => !met.has(text) && met.add(text));
}

/** The lines that a span covers, cut to it. */
function excerpt(lines: readonly string[], { line, column, endLine, endColumn }: Span): string[] {
  return lines
    .slice(line - 1, endLine)
    .map((text, index) =>
      text.slice(index === 0 ? column - 1 : 0, line + index === endLine ? endColumn - 1 : undefined),
    );
}

function moved({ severity, code, message, suggestion }: Diagnostic, { span, path, line }: Origin): Diagnostic {
  return diagnosticAt(severity, code, span, `In ${path}, line ${line}: ${message}`, suggestion);
}

class Linker {
  readonly lines: string[];
  readonly errors: Diagnostic[] = [];
  private readonly origins = new Map<number, Origin>();
  private readonly files = new Set<string>();
  private length: number;

  constructor(
    source: string,
    private readonly readImport: ImportReader,
  ) {
    this.lines = source.trimEnd().split('\n');
    this.length = source.length;
  }

  addBlock({ text, span }: Name): void {
    this.lines.push('', `imported ${excerpt(this.lines, span).join('')} {`);
    this.addFile(text, span, undefined);
    this.lines.push('}');
  }

  relocate(diagnostic: Diagnostic): Diagnostic {
    const origin = this.origins.get(diagnostic.line);
    return origin ? moved(diagnostic, origin) : diagnostic;
  }

  /** A file is taken once, however often it is imported, and after those that it imports. */
  private addFile(path: string, span: Span, importer: (Origin & { file: string }) | undefined): void {
    if (this.errors.length > 0) return;
    const refuse = (code: 'IMPORT_FAILED' | 'LIMIT_EXCEEDED', cause: string): void => {
      const error = diagnosticAt('error', code, span, `${quote(path)} cannot be imported. ${cause}`);
      this.errors.push(importer ? moved(error, importer) : error);
    };
    const found = this.readImport(path, importer?.file);
    if ('fault' in found) return refuse('IMPORT_FAILED', found.fault);
    if (this.files.has(found.file)) return;
    const { imports, sourceLength } = LANGUAGE_LIMITS;
    this.length += found.text.length;
    if (this.files.add(found.file).size > imports) return refuse('LIMIT_EXCEEDED', `At most ${imports} files can be.`);
    if (this.length > sourceLength) {
      return refuse('LIMIT_EXCEEDED', `A contract and its imports have at most ${sourceLength} characters.`);
    }

    const [text, reporter] = [plainLines(found.text), new Reporter()];
    const syntax = parse(text, reporter, true);
    const mistakes = reporter.diagnostics().filter(({ severity }) => severity === 'error');
    this.errors.push(...mistakes.map((mistake) => moved(mistake, { span, path, line: mistake.line })));
    for (const inner of unmetImports(syntax)) {
      this.addFile(inner.text, span, { span, path, line: inner.span.line, file: found.file });
    }
    const lines = text.split('\n');
    for (const { comment, span: place } of syntax.formulas) {
      const write = (written: string, line: number): unknown =>
        this.origins.set(this.lines.push(written.trimEnd()), { span, path, line });
      for (const remark of comment?.split('\n') ?? []) write(`    // ${remark}`, place.line);
      excerpt(lines, place).forEach((written, index) => write(`    ${written}`, place.line + index));
    }
  }
}
