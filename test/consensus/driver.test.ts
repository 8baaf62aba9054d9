import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { leaderOf, timeoutMs } from '../../src/consensus/state.js';
import { play } from './transcript.js';

const transcript = (name: string, self: string, lines: string, validators?: string[]) =>
  test(name, () => void play(self, lines, validators));

const LOCKED_ON_X = `join, work                  -> wait propose 0
   proposal 0 X, valid X       -> store, prevote 0 X
   prevote 0 X by a b          -> store with X, precommit 0 X
   precommit 0 nil by a b      -> wait precommit 0`;

transcript(
  'a block is decided in one round, and each vote is stored before it is sent',
  'c',
  `join                        ->
   work                        -> wait propose 0
   proposal 0 X                ->
   valid X                     -> store, prevote 0 X
   prevote 0 X by a            ->
   prevote 0 X by b            -> store with X, precommit 0 X
   precommit 0 X by a          ->
   precommit 0 X by d          -> decide X by a c d
   precommit 0 X by b          ->`,
);

transcript(
  'a lone validator decides with no write but its commit',
  'a',
  `join, work                  -> wait propose 0, propose 0 anew
   proposal 0 X, valid X       -> decide X by a, prevote 0 X, precommit 0 X`,
  ['a'],
);

transcript(
  'a vote begins a round where there was no work, and the next round rests again',
  'c',
  `join, rest                  ->
   prevote 0 nil by b          -> wait propose 0
   timeout propose 0           -> store, prevote 0 nil
   prevote 0 nil by d          -> store, precommit 0 nil
   precommit 0 nil by b d      ->
   work                        -> wait propose 1`,
);

transcript(
  'a block that executes differently gets a nil vote, and is still decided if a quorum says so',
  'c',
  `join, proposal 0 X          -> wait propose 0
   invalid X                   -> store, prevote 0 nil
   prevote 0 X by a b d        -> wait prevote 0
   precommit 0 X by a b d      -> decide X by a b d`,
);

transcript(
  'a fresh block with a false time gets a nil prevote, but a quorum of others overrules the clock',
  'c',
  `join, proposal 0 X late, valid X  -> store, prevote 0 nil, wait propose 0
   prevote 0 X by a b d              -> store with X, precommit 0 X`,
);

transcript(
  'the time of a block that is proposed again is not looked at',
  'd',
  `join, prevote 1 nil by a c            -> wait propose 1
   proposal 1 X since 0 late, valid X    -> store, prevote 1 X, wait prevote 1`,
);

transcript(
  'without the body of a block there is no vote for it and no decision',
  'c',
  `join, proposal 0 X          -> wait propose 0
   prevote 0 X by a b d        ->
   timeout propose 0           -> store, prevote 0 nil, wait prevote 0
   timeout prevote 0           -> store, precommit 0 nil
   precommit 0 X by a b d      -> wait precommit 0
   valid X                     -> decide X by a b d`,
);

transcript(
  'a locked validator refuses a fresh block, and proposes its own again',
  'c',
  `${LOCKED_ON_X}
   timeout precommit 0         -> wait propose 1
   proposal 1 Y, valid Y       -> store with X, prevote 1 nil
   prevote 1 nil by a d        -> store with X, precommit 1 nil
   precommit 1 nil by a d      -> wait propose 2, propose 2 X`,
);

transcript(
  'a lock yields to a later quorum of prevotes',
  'd',
  `${LOCKED_ON_X}
   prevote 2 nil by a b            -> wait propose 2
   proposal 2 Y since 1, valid Y   -> store with X, prevote 2 Y, wait prevote 2`,
);

transcript(
  'a lock does not yield to an earlier one',
  'd',
  `join, proposal 1 X, valid X, prevote 1 X by a b -> store with X, prevote 1 X, precommit 1 X, wait propose 1
   precommit 1 nil by a b          -> wait precommit 1
   timeout precommit 1             -> wait propose 2
   proposal 2 Y since 0, valid Y   -> store with X, prevote 2 nil`,
);

transcript(
  'a restart keeps the votes, the lock and its block',
  'c',
  `${LOCKED_ON_X}
   restart, join               -> wait propose 0
   timeout propose 0           ->
   precommit 0 nil by a b      -> wait precommit 0
   timeout precommit 0         -> wait propose 1
   proposal 1 Y, valid Y       -> store with X, prevote 1 nil
   prevote 2 nil by a b        -> store with X, precommit 1 nil, wait propose 2, propose 2 X`,
);

transcript(
  'a leader that restarts does not propose a second block in its round',
  'a',
  `join, work                  -> wait propose 0, propose 0 anew
   proposal 0 X, valid X       -> store, prevote 0 X
   restart, join, work         -> wait propose 0`,
);

transcript(
  'votes that a peer hands back bind a validator that had lost them',
  'c',
  `work, proposal 0 Y, valid Y             ->
   prevote 0 X by c, precommit 0 X by c    ->
   join                                    -> wait propose 0
   proposal 1 Y, prevote 1 Y by a          -> store, prevote 1 nil, wait propose 1`,
);

transcript(
  'one validator cannot pull the others into a later round, and two can',
  'c',
  `join, work                  -> wait propose 0
   prevote 900 nil by a        ->
   prevote 7 nil by b          -> wait propose 7`,
);

transcript(
  'a double vote counts once towards a quorum of voters',
  'c',
  `join, proposal 0 X, valid X             -> store, prevote 0 X, wait propose 0
   prevote 0 Y by a, prevote 0 nil by a    ->
   prevote 0 nil by b                      -> wait prevote 0`,
);

transcript(
  'a certificate shows a quorum that a liar had hidden',
  'c',
  `join, proposal 0 X, valid X             -> store, prevote 0 X, wait propose 0
   prevote 0 Y by a, prevote 0 nil by a    ->
   certificate 0 X                         -> store with X, precommit 0 X`,
);

transcript(
  'a leader that is down costs no wait, write or message',
  'b',
  `join, work without a        -> wait propose 1, propose 1 anew`,
);

transcript(
  'a validator that passed a leader over still helps those who did not',
  'c',
  `join, work without a        -> wait propose 1
   prevote 0 nil by d          -> store, prevote 0 nil, precommit 0 nil`,
);

transcript(
  'after a whole rotation, every leader is waited for',
  'c',
  `join, work without a        -> wait propose 1
   prevote 4 nil by b d        -> wait propose 4`,
);

transcript(
  'a timeout from a round or step that is over does nothing',
  'c',
  `join, proposal 0 X, valid X -> store, prevote 0 X, wait propose 0
   timeout propose 0           ->
   prevote 1 nil by a b        -> store, precommit 0 nil, wait propose 1
   timeout precommit 0         ->`,
);

test('what is kept stays bounded over a thousand failed rounds, and the lock is part of it', () => {
  const driver = play('c', LOCKED_ON_X);
  for (let round = 1; round <= 1000; round++) {
    const vote = { type: 'prevote', height: 4, round, block_hash: null, signature: '' };
    driver.handle(...['a', 'b'].map((public_key) => ({ type: 'vote', vote: { ...vote, public_key } })));
    driver.handle({ type: 'timeout', step: 'propose', round });
  }
  const { votes, valid } = driver.memory;
  assert.is(votes.length, 11);
  assert.equal([votes[0].type, votes[0].round, votes[0].block_hash, valid.block_hash], ['precommit', 0, 'X', 'X']);
});

test('a block whose body may have been dropped is not decided', () => {
  const driver = play(
    'a',
    `prevote 0 X by a, precommit 0 X by a, valid X, certificate 0 X ->
     proposal 1 Y, valid Y, prevote 1 Y by b c d, prevote 2 X by b c ->`,
  );
  driver.handle({ type: 'join' });
  assert.not(driver.needs('X'));
  const vote = { type: 'precommit', height: 4, round: 2, block_hash: 'X', signature: '' };
  const votes = ['b', 'c', 'd'].map((public_key) => ({ type: 'vote', vote: { ...vote, public_key } }));
  assert.is(driver.handle(...votes).decide, undefined);
});

test('leadership rotates with height and round, and timeouts grow without end', () => {
  const leaders = [0, 1, 2, 3].map((round) => leaderOf(['a', 'b', 'c'], 7, round));
  assert.equal(leaders, ['b', 'c', 'a', 'b']);
  assert.equal(
    [0, 1, 2, 100].map((round) => timeoutMs('propose', round)),
    [1_000, 1_250, 1_500, 26_000],
  );
});

test.run();
