// Plays a transcript against one validator. Each line is what it is told, an arrow, and all that it then does.
// The validators a, b, c and d lead rounds 0, 1, 2 and 3. X and Y are blocks.
import * as assert from 'uvu/assert';
import { Driver, type Input, type Memory, type Output } from '../../src/consensus/driver.js';

const HEIGHT = 4;
const hashOf = (word: string) => (word === 'nil' ? null : word);
const certificate = (round: number, block_hash: string) => ({
  height: HEIGHT,
  round,
  block_hash,
  signatures: ['a', 'b', 'd'].map((public_key) => ({ public_key, signature: '' })),
});

function inputsOf(phrase: string): Input[] {
  const [verb, ...words] = phrase.split(' ');
  const round = Number(words[0]);
  if (verb === 'join') return [{ type: 'join' }];
  if (verb === 'work' || verb === 'rest') return [{ type: 'conditions', work: verb === 'work', down: words.slice(1) }];
  if (verb === 'valid' || verb === 'invalid')
    return [{ type: 'executed', blockHash: words[0], valid: verb === 'valid' }];
  if (verb === 'timeout') return [{ type: 'timeout', step: words[0], round: Number(words[1]) }];
  if (verb === 'certificate') return [{ type: 'prevotes', certificate: certificate(round, words[1]) }];
  if (verb === 'proposal') {
    const validRound = words.includes('since') ? Number(words[3]) : undefined;
    return [
      { type: 'proposal', proposal: { round, blockHash: words[1], validRound, timely: !words.includes('late') } },
    ];
  }
  assert.ok(verb === 'prevote' || verb === 'precommit', `"${phrase}" is no input`);
  const vote = { type: verb, height: HEIGHT, round, block_hash: hashOf(words[1]), signature: '' };
  return words.slice(3).map((public_key) => ({ type: 'vote', vote: { ...vote, public_key } }));
}

function describe({ store, decide, send, timers }: Output, { turn }: Driver): string {
  return [
    ...(store ? [store.valid ? `store with ${store.valid.block_hash}` : 'store'] : []),
    ...(decide
      ? [
          `decide ${decide.block_hash} by ${decide.signatures
            .map((it) => it.public_key)
            .sort()
            .join(' ')}`,
        ]
      : []),
    ...send.map(({ type, round, block_hash }) => `${type} ${round} ${block_hash ?? 'nil'}`),
    ...timers.map(({ step, round }) => `wait ${step} ${round}`),
    ...(turn ? [`propose ${turn.round} ${turn.valid?.block_hash ?? 'anew'}`] : []),
  ].join(', ');
}

function restored({ votes, valid }: Memory): Input[] {
  const block = valid ? [...inputsOf(`valid ${valid.block_hash}`), { type: 'prevotes', certificate: valid }] : [];
  return [...votes.map((vote) => ({ type: 'vote', vote })), ...block];
}

/** `restart` begins a new driver on what was last stored. */
export function play(self: string, transcript: string, validators = ['a', 'b', 'c', 'd']): Driver {
  const begin = () => new Driver({ height: HEIGHT, validators, self, sign: () => '' });
  let driver = begin();
  let disk: Memory = { votes: [], valid: undefined };
  for (const line of transcript.trim().split('\n')) {
    const [told, expected] = line.split('->').map((half) => half.trim());
    if (told.startsWith('restart')) driver = begin();
    const inputs = told.split(', ').flatMap((phrase) => (phrase === 'restart' ? restored(disk) : inputsOf(phrase)));
    const output = driver.handle(...inputs);
    disk = output.store ?? disk;
    assert.is(describe(output, driver), expected, `after "${told}"`);
  }
  return driver;
}
