import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { metadataOf, readArtifact } from '../../src/language/emit/artifact.js';
import { artifactOfBytecode } from '../../src/language/compile.js';
import { parseTimeUnit } from '../../src/language/check/time-unit.js';
import { verifyContract } from '../../src/language/verify.js';
import { codeAlone, contractId } from '../../src/protocol/requests/contract.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { throwsCode } from '../support/refusals.js';
import { compiled } from './support/sources.js';

const SOURCE = `/**
 * A tip.
 * @version 1.2
 * @author Ada
 * @author Bo
 * @license MIT
 */
stipula Tip {
  assets jar:EUR // The tips.
  fields least = 1, // The smallest tip.
         wait
  agreement (Guest, Host) { Host: least, wait } => @Open

  // Not about tip.

  // Anyone tips.
  ~: tip(note)[coins] (coins >= least && !(note == "no")) {
    if coins > 10 {
      // The Host collects.
      now + wait >> @Open { jar -o Host } => @Open
    } else { -coins -> _ }
    coins / 2 -o Host
    coins -o jar
  } => @Open
}`;
const artifact = compiled(SOURCE);

test("the interface gives types, asset groups and the source's comments", () => {
  const { comment: _, ...described } = artifact.interface;
  assert.equal(described, {
    compiler_version: 1,
    name: 'Tip',
    parties: ['Guest', 'Host'],
    initial_state: 'Open',
    states: ['Open'],
    agreement: { line: 12 },
    fields: [
      { name: 'least', type: 'number', agreed: true, default: '1', comment: 'The smallest tip.' },
      { name: 'wait', type: 'span', agreed: true },
    ],
    assets: [{ name: 'jar', group: 0, comment: 'The tips.' }],
    asset_groups: [{ members: ['jar', 'tip.coins'], symbol: 'EUR' }],
    functions: [
      {
        name: 'tip',
        from: null,
        callers: null,
        to: 'Open',
        parameters: [{ name: 'note', type: 'text' }],
        asset_parameters: [{ name: 'coins', group: 0 }],
        guard: 'coins >= least && !(note == "no")',
        line: 17,
        comment: 'Anyone tips.',
      },
    ],
    obligations: [
      {
        name: 'tip_event_1',
        from: 'Open',
        to: 'Open',
        line: 20,
        function: 'tip',
        time: 'now + wait',
        comment: 'The Host collects.',
      },
    ],
  });
});

test('an artifact has the hashes of its code and its source', () => {
  assert.is(artifact.contract_id, contractId(codeAlone(artifact)));
  assert.is(artifact.source_hash, sha256(SOURCE));
});

test('metadata comes from the opening comment or the options, and options leave the id alone', () => {
  const inSource = { name: 'Tip', version: '1.2', authors: ['Ada', 'Bo'], license: 'MIT', description: 'A tip.' };
  assert.equal(metadataOf(artifact), inSource);
  const renamed = compiled(SOURCE, { metadata: { name: 'Gratuity', version: undefined } });
  assert.equal(metadataOf(renamed), { ...inSource, name: 'Gratuity' });
  assert.is(renamed.contract_id, artifact.contract_id);
});

test('an artifact is read back as it was written', () => {
  assert.equal(readArtifact(JSON.stringify(artifact, null, 2)), artifact);
});

test('a newer, edited or foreign artifact is refused', () => {
  const reading = (change) => () => readArtifact(JSON.stringify({ ...artifact, ...change }));
  throwsCode(reading({ format_version: 2, bytecode: [] }), 'NEWER_ARTIFACT');
  throwsCode(reading({ compiler_version: 3, interface: { compiler_version: 3 } }), 'NEWER_ARTIFACT');
  assert.throws(reading({ source: `${SOURCE} ` }), /source_hash/);
  assert.throws(reading({ bytecode: `${artifact.bytecode} ` }), /contract_id/);
  throwsCode(() => readArtifact('{"name": "a package"}'), 'BAD_ARTIFACT');
  throwsCode(() => readArtifact('null'), 'BAD_ARTIFACT');
});

test('deployed code is verified against its source', () => {
  const code = codeAlone(artifact);
  const verdictOn = (change) => {
    const { verdict, bytecodeMatches, interfaceMatches, concerns } = verifyContract({ ...code, ...change });
    return [verdict, bytecodeMatches, interfaceMatches, concerns.length];
  };
  assert.equal(verdictOn({}), ['matches', true, true, 0]);
  assert.equal(verdictOn({ bytecode: code.bytecode.replace('party Host', 'party Guest') }), [
    'differs',
    false,
    true,
    1,
  ]);
  assert.equal(verdictOn({ interface: { ...artifact.interface, parties: ['Guest'] } }), ['differs', true, false, 1]);
  assert.equal(verdictOn({ source: SOURCE.replace('collects.\n', 'collects.\r') }), ['matches', true, true, 1]);
  assert.equal(verdictOn({ source: 'stipula' }), ['differs', false, false, 1]);
  assert.equal(verdictOn({ time_unit: 'constructor' }), ['differs', false, false, 1]);
  assert.equal(verdictOn({ time_unit: 'days' }), ['differs', false, true, 2]);
});

test('a contract from a newer compiler is not verified, and the party is told to upgrade', () => {
  const { verdict, bytecodeMatches, contract, concerns } = verifyContract({
    ...artifact,
    interface: { compiler_version: 3 },
  });
  assert.equal([verdict, bytecodeMatches, contract], ['newer_compiler', false, undefined]);
  assert.match(concerns[0], /compiler version 3, and this stipula has version 2\. Upgrade/);
  for (const compiler_version of [0, '2', null]) {
    assert.is(
      verifyContract({ ...artifact, interface: { ...artifact.interface, compiler_version } }).verdict,
      'differs',
    );
  }
});

test('an overridden time unit makes another contract, and is flagged', () => {
  const inDays = compiled(SOURCE, { timeUnit: 'days' });
  const { verdict, concerns } = verifyContract(codeAlone(inDays));
  assert.equal(
    [verdict, concerns],
    ['matches', ['The time unit was overridden: a bare number counts days, not minutes.']],
  );
  assert.is.not(inDays.contract_id, artifact.contract_id);
  assert.is(compiled(SOURCE, { timeUnit: 'minutes' }).contract_id, artifact.contract_id);
});

test('a time unit is read as people abbreviate it, but M is not minutes', () => {
  const typed = ['days', 'Day', 'D', '1h', 'min', 's', 'M', 'months', ''];
  assert.equal(typed.map(parseTimeUnit), [
    'days',
    'days',
    'days',
    'hours',
    'minutes',
    'seconds',
    undefined,
    undefined,
    undefined,
  ]);
});

test('bytecode written by hand gets an artifact whose interface is true to it', () => {
  const bytecode = 'fn agreement A S\r\nstart:\r\nHALT\r\nfn S A stop T\r\nstart:\r\nHALT\r\n';
  const handWritten = artifactOfBytecode(bytecode);
  assert.equal(
    [handWritten.source, handWritten.time_unit, handWritten.interface.states],
    [null, 'seconds', ['S', 'T']],
  );
  assert.equal(readArtifact(JSON.stringify(handWritten)), handWritten);
  assert.is(verifyContract(codeAlone(handWritten)).verdict, 'no_source');
  assert.is(verifyContract({ ...codeAlone(handWritten), interface: {} }).verdict, 'differs');
  throwsCode(() => artifactOfBytecode('HALT'), 'INVALID_BYTECODE');
});

test.run();
