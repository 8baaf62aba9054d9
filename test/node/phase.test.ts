import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nextPhase } from '../../src/node/life/phase.js';

const READY = {
  height: 5,
  validators: 4,
  isValidator: true,
  isImporting: false,
  formerHeight: 0,
  validatorsAhead: 0,
  claimIdleMs: undefined,
  validatorsHeard: 4,
  quorumForMs: 0,
  haveAllPeersAnswered: true,
  untilDeadlineMs: Infinity,
  isFounding: false,
};
const ALONE = { validators: 1, validatorsHeard: 1 };

/** The phase before, how the facts differ from READY, the phase after, and the wait. */
const STEPS: [string, object, string, number?][] = [
  ['starting', {}, 'starting'],
  ['halted', {}, 'halted'],
  ['rejoining', {}, 'voting'],
  ['rejoining', { isValidator: false }, 'following'],
  ['rejoining', { validatorsHeard: 2, quorumForMs: 60_000 }, 'rejoining', Infinity],
  ['rejoining', { validatorsHeard: 3, quorumForMs: 400 }, 'rejoining', 600],
  ['rejoining', { haveAllPeersAnswered: false, quorumForMs: 1_000 }, 'voting'],
  ['rejoining', { validatorsAhead: 1 }, 'voting'],
  ['rejoining', { validatorsAhead: 2 }, 'catching up', Infinity],
  ['rejoining', { formerHeight: 6 }, 'catching up'],
  ['voting', { formerHeight: 6 }, 'catching up'],
  ['rejoining', { ...ALONE, untilDeadlineMs: 1_200 }, 'rejoining', 200],
  ['rejoining', { claimIdleMs: 1_000 }, 'catching up', 2_000],
  ['catching up', { claimIdleMs: 3_000 }, 'voting'],
  ['catching up', { validatorsHeard: 2 }, 'rejoining', Infinity],
  ['rejoining', ALONE, 'rejoining', 2_500],
  ['rejoining', { ...ALONE, haveAllPeersAnswered: false }, 'rejoining', 10_000],
  ['rejoining', { ...ALONE, isFounding: true }, 'voting'],
  ['voting', { claimIdleMs: 0, validatorsAhead: 3, validatorsHeard: 1 }, 'voting'],
  ['voting', { isValidator: false }, 'following'],
  ['voting', { isImporting: true }, 'catching up'],
  ['following', { validatorsHeard: 1 }, 'voting'],
];

for (const [before, facts, phase, waitMs] of STEPS) {
  test(`a node that is ${before} is then ${phase}, given ${JSON.stringify(facts)}`, () => {
    assert.equal(nextPhase(before, { ...READY, ...facts }), waitMs ? { phase, waitMs } : { phase });
  });
}

test.run();
