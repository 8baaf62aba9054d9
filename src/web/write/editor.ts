import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { indentUnit } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { EditorState, StateField, type Text } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  type DecorationSet,
} from '@codemirror/view';
import type { Diagnostic } from '../../language/diagnostic.js';
import { mainScript } from '../main-script.js';
import { hangOf, highlights } from './highlight.js';

/** The whole text is coloured again after each key, which a very long one would make slow. */
const LONGEST_COLOURED = 100_000;

function coloursOf(text: Text): DecorationSet {
  if (text.length > LONGEST_COLOURED) return Decoration.none;
  const marks = highlights(text.toString()).map(({ start, end, className }) =>
    Decoration.mark({ class: className }).range(start, end),
  );
  const hangs = Array.from({ length: text.lines }, (_, index) => {
    const line = text.line(index + 1);
    return Decoration.line({ attributes: { style: `--hang: ${hangOf(line.text)}ch` } }).range(line.from);
  });
  return Decoration.set([...marks, ...hangs], true);
}

const colours = StateField.define<DecorationSet>({
  create: ({ doc }) => coloursOf(doc),
  update: (marks, { docChanged, newDoc }) => (docChanged ? coloursOf(newDoc) : marks),
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * Typing over coloured text makes a browser carry the colour on in a style attribute, which the content security
 * policy reports. So the editor replaces a selection itself.
 */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data: insert }, view) {
    const selected = getSelection();
    if (inputType !== 'insertText' || insert === null || !selected || selected.isCollapsed) return false;
    const range = selected.getRangeAt(0);
    // The editor knows a selection that reaches past the screen, but learns of a new one a moment after the browser.
    const { main } = view.state.selection;
    const from = main.empty ? view.posAtDOM(range.startContainer, range.startOffset) : main.from;
    const to = main.empty ? view.posAtDOM(range.endContainer, range.endOffset) : main.to;
    const text = view.state.toText(insert);
    view.dispatch({
      changes: { from, to, insert: text },
      selection: { anchor: from + text.length },
      userEvent: 'input.type',
      scrollIntoView: true,
    });
    return true;
  },
});

/** Tab is left alone, so that the keyboard can leave the editor. */
export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, source: string, onChange: (source: string) => void) {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      highlightActiveLine(),
      highlightSpecialChars(),
      placeholder('Write a contract here, or start from an example.'),
      colours,
      typingOverSelection,
      indentUnit.of('    '),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorState.languageData.of(() => [{ commentTokens: { line: '//' } }]),
      EditorView.lineWrapping,
      EditorView.cspNonce.of(mainScript().nonce ?? ''),
      EditorView.contentAttributes.of({ 'aria-label': 'Contract source' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ];
    this.view = new EditorView({ parent, doc: source, extensions });
  }

  /** As an edit, which Undo takes back. */
  setSource(source: string): void {
    const { doc } = this.view.state;
    if (source === doc.toString()) return;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: source },
      selection: { anchor: 0 },
      scrollIntoView: true,
    });
  }

  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics.map(({ line, column, end_line, end_column, severity, message, suggestion }) => ({
      from: this.offsetOf(line, column),
      // Of a whole clause, only the first line is underlined.
      to: this.offsetOf(line, end_line === line ? end_column : Infinity),
      severity,
      message: suggestion ? `${message} ${suggestion}` : message,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  goTo({ line, column }: Diagnostic): void {
    this.view.dispatch({ selection: { anchor: this.offsetOf(line, column) }, scrollIntoView: true });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  private offsetOf(line: number, column: number): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return Math.min(from + column - 1, to);
  }
}
