import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { AccountView } from '../../client/index.js';
import { actingAddress, signerOf, useAccounts } from '../keys/keyring.js';
import { Card, Empty, Page, Table } from '../parts/layout.js';
import { IdLink, shortAddress, WholeId } from '../parts/links.js';
import { Await, Loading, Problem } from '../parts/problem.js';
import { announce } from '../parts/toast.js';
import { useCell } from '../state/cell.js';
import { client, connection, useLive } from '../state/connection.js';
import { useTask } from '../state/loading.js';
import { href, redirect } from '../state/route.js';
import { InstanceList } from './instances.js';

const SEALS_AT_FIRST = 10;

export function OwnAccountPage(): VNode {
  const { acting } = useAccounts();
  const { status, isLost } = useCell(connection);
  const hasNoKey = !acting && (status !== undefined || isLost);
  useEffect(() => {
    if (hasNoKey) redirect(href('keys'));
  }, [hasNoKey]);
  return acting ? <AccountPage id={acting.address} /> : <Loading />;
}

export function AccountPage({ id }: { id: string }): VNode {
  return (
    <Await loaded={useLive(() => client.account(id), id)} failureTitle="This account cannot be shown">
      {(account) => <AccountSheet account={account} />}
    </Await>
  );
}

function AccountSheet({ account }: { account: AccountView }): VNode {
  const { address } = account;
  const { acting, nameOf } = useAccounts();
  const name = nameOf(address);
  const isActing = address === acting?.address;
  const balances = Object.entries(account.balances);
  return (
    <Page
      kicker={isActing ? 'Your account' : 'Account'}
      title={name ?? shortAddress(address)}
      lede={<WholeId id={address} what="address" />}
      actions={
        name && (
          <>
            {!isActing && <button onClick={() => actingAddress.set(address)}>Switch to {name}</button>}
            <a class="button" href={href('keys')}>
              Your keys
            </a>
          </>
        )
      }
    >
      <Card title="Balances">
        {balances.length === 0 ? (
          <Empty>This account holds nothing.</Empty>
        ) : (
          <dl class="figures">
            {balances.map(([symbol, amount]) => (
              <div>
                <dt>
                  <a href={href('assets', symbol)}>{symbol}</a>
                </dt>
                <dd>{amount}</dd>
              </div>
            ))}
          </dl>
        )}
      </Card>
      <Card title="Agreements">
        <InstanceList filter={{ party: address }} empty="This account is not a party to any agreement." />
      </Card>
      {account.seals.length > 0 && <Seals account={account} isOwn={isActing} />}
    </Page>
  );
}

function Seals({ account, isOwn }: { account: AccountView; isOwn: boolean }): VNode {
  const { seals, seal_count: count } = account;
  const [showsAll, showAll] = useState(false);
  const task = useTask();
  const shown = showsAll ? seals : seals.slice(0, SEALS_AT_FIRST);
  const scattered = Object.keys(account.balances).filter(
    (symbol) => seals.filter(({ asset }) => asset === symbol).length > 1,
  );
  const merge = async (symbol: string): Promise<void> => {
    await client.merge({ symbol, signer: await signerOf(account.address) });
    announce(`Your ${symbol} is now in one seal.`);
  };
  return (
    <Card
      title="Seals"
      aside={<span class="faint small">{shown.length < count ? `${shown.length} of ${count}` : ''}</span>}
    >
      <p class="faint small">
        A balance is made of seals, as cash is of notes. A payment breaks some and returns the change.
      </p>
      <Table
        rows={shown}
        keyOf={({ id }) => id}
        columns={{
          Seal: ({ id }) => <IdLink to="seals" id={id} />,
          Amount: ({ amount, asset }) => `${amount} ${asset}`,
        }}
      />
      <div class="row">
        {shown.length < seals.length && (
          <button class="small" onClick={() => showAll(true)}>
            Show more
          </button>
        )}
        {isOwn &&
          scattered.map((symbol) => (
            <button class="small" aria-disabled={task.isRunning} onClick={() => task.run(() => merge(symbol))}>
              Merge the {symbol} seals
            </button>
          ))}
      </div>
      <Problem error={task.error} />
    </Card>
  );
}
