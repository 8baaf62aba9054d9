import { counted } from '../../protocol/words/english.js';
import { commandLine, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { indented, styled } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import { withSession } from '../session/session.js';

const SEALS_SHOWN = 20;

export function balance(context: Context, input: { account: string }): Promise<Result> {
  return withSession(context, async ({ accounts, client, status }) => {
    const account = await client.account(accounts.addressOf(input.account));
    const { address, balances, seals, seal_count } = account;
    const name = accounts.nameOf(address);
    const who = name ? [styled('strong', name), ` (${address})`] : address;
    if (seal_count === 0) {
      const faucet = commandLine(context, 'faucet', accounts.label(address), '100', 'EUR');
      return {
        json: account,
        text: [[who, ' owns nothing.'], ...(status.development ? [['To get some: ', faucet]] : [])],
      };
    }
    const totals = Object.entries(balances).map(([symbol, amount]) => [amount, symbol]);
    const shown = seals.slice(0, SEALS_SHOWN).map(({ id, amount, asset }) => [amount, asset, styled('faint', id)]);
    const rest =
      seal_count > shown.length ? [`And ${seal_count - shown.length} more; "stipula merge" makes one of many.`] : [];
    return {
      json: account,
      text: [
        [who, ' owns'],
        ...indented(table(totals, { rightAligned: [0] })),
        ...section(`In ${counted(seal_count, 'seal')}`, [...table(shown, { rightAligned: [0] }), ...rest]),
      ],
    };
  });
}
