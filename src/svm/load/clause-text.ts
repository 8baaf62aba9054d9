// Lines of bytecode sorted into clauses and their sections.
import { type Line, operandsOf, readLineNumber, readName, refuse } from './bytecode-lines.js';
import { soleOperand } from './decode-operation.js';

const SECTION_NAMES = ['global:', 'args:', 'guard:', 'start:'] as const;
type SectionName = (typeof SECTION_NAMES)[number];

const CLAUSE_KINDS = {
  agreement: {
    form: 'fn agreement <parties> <first state> [<argument types>]',
    words: { least: 3, most: 4 },
    sections: ['global:', 'args:', 'start:'],
  },
  function: {
    form: 'fn <from> <party> <name> <to> [<argument types>]',
    words: { least: 4, most: 5 },
    sections: ['args:', 'guard:', 'start:'],
  },
  obligation: {
    form: 'obligation <from> <name> <to> [<label>]',
    words: { least: 3, most: 4 },
    sections: ['guard:', 'start:'],
  },
};

export interface Section {
  heading: Line;
  lines: Line[];
}

export interface ClauseText {
  kind: keyof typeof CLAUSE_KINDS;
  header: Line;
  /** The header's words after `fn`, `fn agreement` or `obligation`. */
  operands: string[];
  sourceLine: number | undefined;
  sections: Map<SectionName, Section>;
}

/** Ends every error about a header, since drafts of this bytecode had shorter ones. */
export function headerHint(kind: ClauseText['kind']): string {
  return ` The header is: ${CLAUSE_KINDS[kind].form}`;
}

export function readHeaderName({ header, kind }: ClauseText, word: string | undefined): string {
  return readName(header, word, headerHint(kind));
}

function openClause(header: Line): ClauseText {
  const [first, second] = header.words;
  const kind = first === 'obligation' ? first : second === 'agreement' ? second : 'function';
  const { form, words } = CLAUSE_KINDS[kind];
  const operands = operandsOf(header, form, words.least, words.most).slice(kind === 'agreement' ? 1 : 0);
  return { kind, header, operands, sourceLine: undefined, sections: new Map() };
}

function openSection({ kind, sections }: ClauseText, name: SectionName, heading: Line): Section {
  const allowed = CLAUSE_KINDS[kind].sections;
  const place = allowed.indexOf(name);
  if (place < 0 || [...sections.keys()].some((earlier) => allowed.indexOf(earlier) >= place)) {
    refuse(heading, `${name} is out of place. The sections of this ${kind} are, in order: ${allowed.join(' ')}`);
  }
  if (name !== 'guard:') operandsOf(heading, `${name} on a line of its own.`, 0);
  const section = { heading, lines: [] };
  sections.set(name, section);
  return section;
}

export function splitClauses(lines: readonly Line[]): ClauseText[] {
  const clauses: ClauseText[] = [];
  let section: Section | undefined;
  for (const line of lines) {
    const [first] = line.words;
    if (first === 'fn' || first === 'obligation') {
      clauses.push(openClause(line));
      section = undefined;
      continue;
    }
    if (first === 'version') refuse(line, 'a version is written as "version 2", alone on the very first line.');
    const clause = clauses.at(-1) ?? refuse(line, `a contract starts with its agreement.${headerHint('agreement')}`);
    const sectionName = SECTION_NAMES.find((name) => name === first);
    if (sectionName) section = openSection(clause, sectionName, line);
    else if (section) section.lines.push(line);
    else if (first === 'LINE') clause.sourceLine = readLineNumber(line, soleOperand(line, 'number'));
    else refuse(line, 'an instruction stands before any section. Put start: above the body.');
  }
  return clauses;
}
