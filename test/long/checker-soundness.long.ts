// The analysis against the ledger itself, on seeded random contracts. STIPULA_SEEDS=N tries N of each kind.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Dice, generateContract } from '../language/support/generate.js';
import { checked } from '../checker/support/checked.js';
import { comparingContract, RandomRuns, timedContract } from '../checker/support/random-runs.js';

const RUNS = 9;
const STEPS = 10;

function tryContracts(generate, count, runsOfEach = RUNS) {
  const totals = { unreachable: 0, ran: 0, firings: 0, locks: 0, stepsAfterLocks: 0 };
  for (let seed = 1; seed <= Number(process.env.STIPULA_SEEDS ?? count); seed++) {
    const dice = new Dice(seed * 7919);
    const report = checked(generate(dice));
    const context = `seed ${seed}:\n${report.source}\n${report.text}`;
    const runs = new RandomRuns(report.artifact, dice);
    for (let run = 0; run < runsOfEach; run++) {
      const play = runs.agreed();
      // Agreed values can make a series of the agreement one that is not allowed.
      if (play.refusal?.code === 'INVALID_SERIES') continue;
      assert.not.ok(play.refusal, context);
      for (let step = 0; step < STEPS && runs.step(play);) step++;
    }
    for (const lock of report.locked.filter(({ certain }) => certain)) {
      totals.locks++;
      totals.stepsAfterLocks += assertStaysLocked(lock, runs, context);
    }
    const { program, ran } = runs.subject;
    for (const { kind, index, line } of report.unreachable) {
      const clause = program[kind === 'function' ? 'functions' : 'obligations'][index];
      assert.is(clause.line, line);
      assert.not.ok(ran.has(clause), `The clause on line ${line} ran, with ${context}`);
    }
    totals.unreachable += report.unreachable.filter(
      ({ reason }) => !reason.includes('@Never') && !reason.startsWith('anchor'),
    ).length;
    totals.ran += ran.size;
    totals.firings += runs.firings;
  }
  return totals;
}

/** The value may move to other assets of its kind, but they never hold less between them. */
function assertStaysLocked({ asset, scenario }, runs, context) {
  const { assets } = runs.subject.program;
  const { group } = assets.find(({ name }) => name === asset);
  const play = runs.after(scenario);
  const units = (name) => BigInt(play.instance.holding_units[name] ?? 0);
  const locked = units(asset);
  assert.ok(locked > 0n, context);
  let steps = 0;
  for (; steps < 2 * STEPS && runs.step(play); steps++) {
    const kept = assets.filter((each) => each.group === group).reduce((sum, { name }) => sum + units(name), 0n);
    assert.ok(kept >= locked, `${asset} was paid out after it was called locked, with ${context}`);
  }
  return steps;
}

function assertAtLeast(totals, least) {
  for (const [name, count] of Object.entries(least))
    assert.ok(totals[name] >= count, `Too few: ${JSON.stringify(totals)}`);
  if (process.env.STIPULA_SEEDS) console.log(totals);
}

test('no run executes an unreachable clause or pays out a locked asset, where deadlines race', () => {
  assertAtLeast(tryContracts(timedContract, 60), {
    unreachable: 200,
    ran: 150,
    firings: 150,
    locks: 15,
    stepsAfterLocks: 100,
  });
});

test('nor with series, names, conditions and functions, in any calendar', () => {
  const withAdditions = (dice) => timedContract(dice, true);
  assertAtLeast(tryContracts(withAdditions, 60), { unreachable: 200, ran: 120, firings: 200, locks: 15 });
});

test('nor where a guard compares what functions and calendars give', () => {
  assertAtLeast(tryContracts(comparingContract, 30, 3 * RUNS), { unreachable: 15, ran: 100 });
});

test('nor in contracts that use every construct of the language', () => {
  assertAtLeast(tryContracts(generateContract, 8), { unreachable: 5, ran: 20, firings: 10 });
});

test.run();
