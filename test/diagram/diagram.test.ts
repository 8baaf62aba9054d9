import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diagramOf } from '../../src/diagram/diagram.js';
import { layOutDiagram } from '../../src/diagram/layout.js';
import { mermaidOf } from '../../src/diagram/mermaid.js';
import { svgOf } from '../../src/diagram/svg.js';
import { artifactOfBytecode } from '../../src/language/compile.js';
import { Dice, generateContract } from '../language/support/generate.js';
import { compiled, contractWith } from '../language/support/sources.js';
import { checkedClauses } from '../checker/support/checked.js';
import { timedContract } from '../checker/support/random-runs.js';

const report = checkedClauses(`@S A: pay()[m] { m -o h } => @Paid
  @Paid B: take()[] { h -o B } => @Done
  @Paid B: lose()[] { now + 1D >> @Gone { h -o A } => @Done } => @Lost`);
const diagram = diagramOf(report.artifact.interface, report);

test("a deadline's arrow has its name, its period and its condition", () => {
  const source = contractWith('@S A: f() { rent: now + 1D every 1M times 3 >> @T (x > 0) {} => @U } => @T');
  assert.equal(diagramOf(compiled(source).interface).edges[1].label, [
    'rent: 1D after f',
    'every 1M times 3',
    'if x > 0',
  ]);
});

test('Mermaid has every state and clause, with the findings marked', () => {
  const lines = mermaidOf(diagram)
    .split('\n')
    .map((line) => line.trim());
  assert.equal(
    lines.filter((line) => !line.startsWith('classDef')),
    [
      'stateDiagram-v2',
      'state "Paid<br>h stalled" as Paid',
      'state "Lost<br>h locked" as Lost',
      '[*] --> S',
      'S --> Paid : A#58; pay',
      'Paid --> Done : B#58; take',
      'Paid --> Lost : B#58; lose',
      'Gone --> Done : 1D after lose<br>(never runs)',
      'Done --> [*]',
      'Lost --> [*]',
      'class Gone unreachable',
      'class Paid stalled',
      'class Lost locked',
      '',
    ],
  );
});

test('the SVG marks the findings and the present state by class, and has no style or script', () => {
  const svg = svgOf(layOutDiagram(diagram), 'S');
  for (const names of [
    'state present',
    'state stalled',
    'state locked final',
    'state unreachable',
    'arrow deadline unreachable',
  ]) {
    assert.match(svg, `class="${names}"`);
  }
  assert.not.match(svg, /style|script|href/);
});

test("a contract's text stays text in both", () => {
  const guard = `t == '<a>&"; %%{' || t == "\u202E\u001b[2J" || t == "direction LR"`;
  const hostile = diagramOf(compiled(contractWith(`@S A: f(t)[] (${guard}) {} => @note`)).interface);
  const svg = svgOf(layOutDiagram(hostile));
  assert.match(svg, '&#60;a&#62;&#38;&#34;');
  assert.match(mermaidOf(hostile), 'state "note" as s_1');
  assert.not.match(mermaidOf(hostile), /<a|%%|direction|\u202E/);
  assert.not.ok(svg.includes('\u001b') || svg.includes('\u202E'));
});

test('bytecode alone has a diagram, with a function for any state drawn once', () => {
  const { bytecode } = compiled(contractWith('@S A: f()[] { now + 1D >> @T {} => @S } => @T  ~: quit()[] {} => @End'));
  const { edges } = diagramOf(artifactOfBytecode(bytecode).interface);
  assert.equal(
    edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`),
    ['S call T', 'any state call End', 'T deadline S'],
  );
});

test('in any layout all lies within the picture, and no state or label covers another', () => {
  const chain = Array.from({ length: 70 }, (_, place) => `@S${place || ''} A: f()[] {} => @S${place + 1}`).join('\n');
  const sources = Array.from({ length: 30 }, (_, seed) =>
    (seed % 3 ? timedContract : generateContract)(new Dice(seed + 1)),
  );
  for (const source of [...sources, contractWith(chain), contractWith('')]) {
    const plain = diagramOf(compiled(source).interface);
    const { width, height, states, edges } = layOutDiagram(plain);
    assert.equal([states.length, edges.length], [plain.states.length, plain.edges.length]);
    assert.ok(
      edges.every(({ d }) => /^M[\d. LQ]+$/.test(d)),
      source,
    );
    const boxes = [...states, ...edges.map(({ labelBox }) => labelBox)];
    for (const [place, a] of boxes.entries()) {
      assert.ok(
        a.x >= a.width / 2 && a.x + a.width / 2 <= width && a.y >= a.height / 2 && a.y + a.height / 2 <= height,
        source,
      );
      const covers = (b) =>
        Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
      assert.not.ok(boxes.slice(0, place).some(covers), source);
    }
  }
});

test.run();
