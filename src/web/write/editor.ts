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
import { highlights } from './highlight.js';

/** The whole text is coloured again after each key, which a very long one would make slow. */
const LONGEST_COLOURED = 100_000;

function coloursOf(text: Text): DecorationSet {
  const marks = text.length > LONGEST_COLOURED ? [] : highlights(text.toString());
  return Decoration.set(
    marks.map(({ start, end, className }) => Decoration.mark({ class: className }).range(start, end)),
  );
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
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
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
      to: this.offsetOf(end_line, end_column),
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
