import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decodeText } from '../../src/protocol/words/text.js';
import { compiled } from './support/sources.js';

const SOURCE = `// Locazione, più o meno
stipula Città {
  assets caparra
  fields prezzo, durée
  agreement (Société, Müller) { Société, Müller: prezzo, durée } => @Début
  @Début Müller: paga()[denaro] (denaro >= prezzo * 2 && denaro <= 900 && prezzo != 0) {
    denaro -o caparra
    "l'été est payé" -> Société
    now + durée - 1h >> @Payé { caparra -o Société  'fin du bail' -> _ } => @Fin
  } => @Payé
}
`;
const original = compiled(SOURCE);
const replacing = (pairs) => Object.entries(pairs).reduce((text, [from, to]) => text.replaceAll(from, to), SOURCE);

const ENCODINGS = {
  'a byte-order mark': Buffer.from(`\uFEFF${SOURCE}`),
  'UTF-16': Buffer.from(`\uFEFF${SOURCE}`, 'utf16le'),
  'UTF-16BE without a mark': Buffer.from(SOURCE, 'utf16le').swap16(),
  'Windows-1252': Buffer.from(SOURCE, 'latin1'),
  CRLF: Buffer.from(SOURCE.replaceAll('\n', '\r\n')),
  CR: Buffer.from(SOURCE.replaceAll('\n', '\r')),
};

for (const [form, bytes] of Object.entries(ENCODINGS)) {
  test(`a file with ${form} is the same contract`, () => assert.equal(compiled(decodeText(bytes)), original));
}

test('text that was not read through decodeText is the same contract too', () => {
  assert.equal(compiled(`\uFEFF${SOURCE.replaceAll('\n', '\r\n')}`), original);
});

const SPELLINGS = {
  tabs: SOURCE.replaceAll('  ', '\t'),
  'no-break spaces': SOURCE.replaceAll(' ', '\u00A0'),
  'spaces at the ends of lines': SOURCE.replaceAll('\n', ' \t\n'),
  'invisible characters from a web page': replacing({ 'denaro -o': 'dena\u00ADro\u200B -o' }),
  'curly quotes': replacing({ '"l': '“l', 'é"': 'é”', "'fin": '‘fin', "bail'": 'bail’' }),
  'German and French quotes': replacing({ '"l': '„l', 'é"': 'é“', "'fin": '«fin', "bail'": 'bail»' }),
  'one curled quote': replacing({ 'é"': 'é”' }),
  "the papers' symbols": replacing({
    '-o': '⊸',
    '->': '→',
    '=>': '⇒',
    '>>': '≫',
    '*': '×',
    '<=': '≤',
    '>=': '≥',
    '!=': '≠',
  }),
  'dashes and ligatures': replacing({ '-o': '–o', '->': '−→', '- 1h': '− 1h', fields: 'ﬁelds' }),
  'decomposed accents': SOURCE.normalize('NFD'),
};

for (const [form, source] of Object.entries(SPELLINGS)) {
  test(`a file with ${form} gives the same bytecode`, () => {
    assert.is.not(source, SOURCE);
    assert.is(compiled(source).bytecode, original.bytecode);
  });
}

test.run();
