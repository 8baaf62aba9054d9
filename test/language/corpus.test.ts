import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../src/language/compile.js';
import { verifyContract } from '../../src/language/verify.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { decodeText } from '../../src/protocol/words/text.js';
import { openCorpus } from '../support/corpus.js';
import { assertPlays } from './support/sources.js';

const corpus = openCorpus('the public contracts');

if (corpus) {
  const read = (name) => decodeText(readFileSync(corpus(name)));

  for (const [name, expected] of Object.entries<{ error_lines: number[] }>(JSON.parse(read('expected.json')))) {
    test(`${name} ${expected.error_lines.length > 0 ? 'is refused on the lines of its mistakes' : 'compiles'}`, () => {
      const result = compile(read(name));
      const errors = result.diagnostics.filter(({ severity }) => severity === 'error');
      assert.equal(
        errors.map(({ line }) => line),
        expected.error_lines,
      );
      if (result.ok) assert.is(verifyContract(codeAlone(result.artifact)).verdict, 'matches');
    });
  }

  test("the interpreter's bike rental splits the fee, and counts minutes", () => {
    const rented = `use BIKE for bike\nagree on cost = 10, k = 5\nLender calls offer with b = 1\nBorrower calls pay with x = 10.01`;
    const source = read('interpreter/BikeRental.stipula');
    assertPlays(
      source,
      `${rented}\nwait 299s\nBorrower calls end\nexpect Lender has 1005 EUR\nexpect Borrower has 995 EUR`,
    );
    assertPlays(source, `${rented}\nwait 5m\nexpect Lender has 1010.01 EUR\nexpect Borrower has 1001 BIKE`);
  });

  test("stipula-node's swap waits in seconds, and pays in the assets that it names", () => {
    assertPlays(
      read('node/swap_asset_with_event.stipula'),
      `agree on amountAssetA = 3, amountAssetB = 7.5, waitTimeBeforeSwapping = 5
       Alice calls depositAssetA with y = 3
       Bob calls depositAssetB with y = 7.5
       wait 4s
       expect state @Swap
       wait 1s
       expect Bob has 1003 stipula_assetA_ed8i9wk
       expect Alice has 1007.5 stipula_assetB_pl1n5cc`,
    );
  });

  test('the bet pays both stakes to the winner, and takes dates for its deadlines', () => {
    const terms = 'event = final, amount = 20, t_after = 2027-02-01, t_before =';
    assertPlays(
      read('interpreter/Bet.stipula'),
      `agree on ${terms} 5
       expect refusal "bare number"
       agree on ${terms} 2027-01-10
       Better1 calls place_bet with x = home, h = 20
       Better2 calls place_bet with x = away, h = 20
       DataProvider calls data with x = final, z = away
       expect Better2 has 1020 EUR`,
    );
  });
}

test.run();
