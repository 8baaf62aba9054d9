import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decodeText, printable, printableLines } from '../../src/protocol/words/text.js';

const TEXT = 'Città “12 €”\nsecond line\n';
const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf32le = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

const SAVED_AS = {
  'UTF-8': Buffer.from(TEXT),
  'UTF-8 with a mark': Buffer.from(`\uFEFF${TEXT}`),
  'UTF-8 with two marks': Buffer.from(`\uFEFF\uFEFF${TEXT}`),
  'UTF-16LE with a mark': utf16le(`\uFEFF${TEXT}`),
  'UTF-16BE with a mark': utf16le(`\uFEFF${TEXT}`).swap16(),
  'UTF-16LE without a mark': utf16le(TEXT),
  'UTF-16BE without a mark': utf16le(TEXT).swap16(),
  'UTF-32LE': utf32le(`\uFEFF${TEXT}`),
  'UTF-32BE': utf32le(`\uFEFF${TEXT}`).swap32(),
  'Windows-1252': Buffer.from('Citt\xe0 \x9312 \x80\x94\nsecond line\n', 'latin1'),
  CRLF: Buffer.from(TEXT.replaceAll('\n', '\r\n')),
  'CRLF converted twice': Buffer.from(TEXT.replaceAll('\n', '\r\r\n')),
  CR: Buffer.from(TEXT.replaceAll('\n', '\r')),
};

for (const [form, bytes] of Object.entries(SAVED_AS)) {
  test(`a file saved as ${form} reads the same`, () => assert.is(decodeText(bytes), TEXT));
}

test('a stray zero byte does not make a file UTF-16', () => {
  const text = `${'a line of text\n'.repeat(5)}\0`;
  assert.is(decodeText(Buffer.from(text)), text);
});

test('a stray byte in UTF-8 spoils one character, and an accidental UTF-8 pair in Windows-1252 none', () => {
  assert.is(decodeText(Buffer.concat([Buffer.from(TEXT), Buffer.of(0xe9)])), `${TEXT}\uFFFD`);
  assert.is(decodeText(Buffer.from('\x93CAF\xc9\x94', 'latin1')), '“CAFÉ”');
});

test('any bytes decode to well-formed text without carriage returns', () => {
  const mark = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf], [0xff, 0xfe, 0, 0]);
  const property = fc.property(mark, fc.uint8Array({ maxLength: 64 }), (start, rest) => {
    const text = decodeText(Uint8Array.from([...start, ...rest]));
    return text.isWellFormed() && !text.includes('\r');
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('controls, escapes and marks that reorder text are shown escaped', () => {
  assert.is(printable('a\x1b[2Jb\n\u009b\u202Ec\ud800\u{E0041}'), 'a\\u001b[2Jb\\n\\u009b\\u202ec\\ud800\\u{e0041}');
  assert.is(printableLines('a\tb\n\rc'), 'a\tb\n\\u000dc');
});

test('text in any script is printed as it is', () => {
  const text = 'Città 契約 عقد می\u200Cخواهم 👩\u200D⚖️';
  assert.is(printable(text), text);
});

test.run();
