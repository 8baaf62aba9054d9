// `stipula faucet` and `stipula warp`.
import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { indented, styled, type Line } from '../../system/output.js';
import { calendarFinder } from '../session/calendars.js';
import { withSession } from '../session/session.js';
import { entryLines } from '../views/entry.js';
import { receiptResult } from '../views/receipt.js';
import { shortId, timeInWords } from '../../client/describe/wording.js';

export function faucet(context: Context, input: { account: string; amount: string; symbol: string }): Promise<Result> {
  return withSession(context, async (session) => {
    const account = session.accounts.addressOf(input.account);
    return receiptResult(session, await session.client.faucet({ account, amount: input.amount, symbol: input.symbol }));
  });
}

export function warp(context: Context, input: { duration: string[] }): Promise<Result> {
  return withSession(context, async (session) => {
    const { accounts, client } = session;
    const receipt = await client.warp({ by: input.duration.join(' ') });
    const calendarOf = calendarFinder(session);
    const settled: Line[] = [];
    for (const [index, firing] of receipt.firings.entries()) {
      const names = { calendar: await calendarOf(firing), nameOf: accounts.nameOf };
      if (firing.instance_id !== receipt.firings[index - 1]?.instance_id)
        settled.push('', styled('faint', `Instance ${shortId(firing.instance_id)}`));
      settled.push(...indented(entryLines(firing, names)));
    }
    const now = await client.status().then(
      ({ time }) => `, to ${timeInWords(time)}`,
      () => '',
    );
    const moved = `The chain's clock has moved forward${now}.${settled.length > 0 ? '' : ' No deadline fell due.'}`;
    return { json: receipt, text: [moved, ...settled] };
  });
}
