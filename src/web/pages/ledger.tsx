// The ledger's smaller things, each with a page so that an id always leads somewhere.
import type { VNode } from 'preact';
import { describeEntry, type Entry, type Receipt } from '../../client/index.js';
import { SEAL_ORIGINS, shortId } from '../../client/describe/wording.js';
import { useAccounts } from '../keys/keyring.js';
import { Effects } from '../parts/effects.js';
import { Badge, Card, Empty, Fact, Facts, Page, Table } from '../parts/layout.js';
import { AccountLink, BlockLink, IdLink, shortAddress, WholeId } from '../parts/links.js';
import { Await, Explanation } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { useCell } from '../state/cell.js';
import { client, connection, useLive } from '../state/connection.js';
import { href } from '../state/route.js';
import { validatorName } from './network.js';

const STANDINGS = {
  applied: { tone: 'good', word: 'Applied' },
  failed: { tone: 'bad', word: 'Failed' },
  pending: { tone: 'caution', word: 'Pending', note: 'It is waiting for a block. This page will show the outcome.' },
  expired: { tone: 'plain', word: 'Expired', note: 'It lapsed before it was in a block, and changed nothing.' },
  included: {
    tone: 'plain',
    word: 'In a block',
    note: 'Its block is from before this node joined. Ask an older node.',
  },
} as const;

function useShortNames(): { nameOf: (address: string) => string } {
  const { nameOf } = useAccounts();
  return { nameOf: (address) => nameOf(address) ?? shortAddress(address) };
}

function Related({ entry }: { entry: Entry }): VNode {
  const request = entry.type === 'obligation' ? undefined : entry;
  return (
    <p class="row roomy faint small">
      {request && (
        <span>
          Request <IdLink to="requests" id={request.request_id} />
        </span>
      )}
      {entry.instance_id && (
        <span>
          Agreement <IdLink to="instances" id={entry.instance_id} />
        </span>
      )}
      {request?.contract_id && (
        <span>
          Contract <IdLink to="contracts" id={request.contract_id} />
        </span>
      )}
    </p>
  );
}

export function BlockPage({ id }: { id: string }): VNode {
  const { status } = useCell(connection);
  const names = useShortNames();
  const loaded = useLive(() => client.block(id === 'latest' ? id : Number(id)), id);
  return (
    <Await loaded={loaded} failureTitle="This block cannot be shown">
      {({ height, time, proposer, hash, state_hash, entries }) => (
        <Page
          kicker="Network"
          title={`Block ${height}`}
          actions={
            height > 0 && (
              <a class="button" href={href('blocks', height - 1)}>
                Previous block
              </a>
            )
          }
          isNarrow
        >
          <Card title="What it records">
            {entries.length === 0 && (
              <Empty>{height === 0 ? 'The network starts here.' : 'No request or deadline is in this block.'}</Empty>
            )}
            {entries.length > 0 && (
              <ol class="ruled">
                {entries.map((entry) => (
                  <li>
                    <p class="whole">{describeEntry(entry, names)}</p>
                    <Related entry={entry} />
                  </li>
                ))}
              </ol>
            )}
          </Card>
          <Card title="Particulars">
            <Facts isWide>
              <Fact name="Time">
                <Time ms={time} />
              </Fact>
              {proposer && <Fact name="Leader">{validatorName(status, proposer)}</Fact>}
              <Fact name="Hash">
                <code>{hash}</code>
              </Fact>
              <Fact name="State hash">
                <code>{state_hash}</code>
              </Fact>
            </Facts>
          </Card>
        </Page>
      )}
    </Await>
  );
}

export function RequestPage({ id }: { id: string }): VNode {
  return (
    <Await loaded={useLive(() => client.requestStatus(id), id)} failureTitle="This request cannot be shown">
      {(request) => {
        const { tone, word } = STANDINGS[request.status];
        return (
          <Page
            title={`Request ${shortId(request.request_id)}`}
            badge={<Badge tone={tone}>{word}</Badge>}
            lede={<WholeId id={request.request_id} what="id" />}
            isNarrow
          >
            {'effects' in request ? (
              <ReceiptCard receipt={request} />
            ) : (
              <p class="card">{STANDINGS[request.status].note}</p>
            )}
          </Page>
        );
      }}
    </Await>
  );
}

function ReceiptCard({ receipt }: { receipt: Receipt }): VNode {
  const names = useShortNames();
  return (
    <Card
      title="Receipt"
      aside={
        <span class="faint small">
          <Time ms={receipt.time} /> · <BlockLink height={receipt.height} />
        </span>
      }
    >
      <p class="whole">{describeEntry(receipt, names)}</p>
      {receipt.error ? (
        <div class="notice stack tight">
          <Explanation message={receipt.error.message} />
        </div>
      ) : (
        <Effects effects={receipt.effects} names={names} />
      )}
      <Related entry={receipt} />
    </Card>
  );
}

export function SealPage({ id }: { id: string }): VNode {
  return (
    <Await loaded={useLive(() => client.traceSeal(id), id)} failureTitle="This seal cannot be shown">
      {({ seals, untraced }) => (
        <Page title={`Seal ${shortId(id)}`} lede={<WholeId id={id} what="id" />}>
          <Card title="Where its value came from">
            <Table
              rows={seals}
              keyOf={(seal) => seal.id}
              columns={{
                Seal: (seal) => <IdLink to="seals" id={seal.id} />,
                Amount: ({ amount, asset }) => `${amount} ${asset}`,
                Owner: ({ owner }) => <AccountLink address={owner} />,
                Origin: ({ origin, instance_id: instance }) => (
                  <>
                    {SEAL_ORIGINS[origin]}
                    {instance && (
                      <>
                        {' '}
                        in agreement <IdLink to="instances" id={instance} />
                      </>
                    )}
                  </>
                ),
                Made: ({ height }) => <BlockLink height={height} />,
              }}
            />
            {untraced.length > 0 && <p class="faint small">The trail goes further back than is shown here.</p>}
          </Card>
        </Page>
      )}
    </Await>
  );
}

export function AssetPage({ id }: { id: string }): VNode {
  return (
    <Await loaded={useLive(() => client.asset(id), id)} failureTitle="This asset cannot be shown">
      {({ symbol, supply, mintable, issuer, decimals }) => (
        <Page
          kicker="Asset"
          title={symbol}
          lede="An asset is worth what its issuer stands behind, whatever it is called."
          isNarrow
        >
          <Card title="Particulars">
            <Facts isWide>
              <Fact name="Issuer">
                <AccountLink address={issuer} />
              </Fact>
              <Fact name="Supply">
                {supply}, {mintable ? 'and the issuer may mint more' : 'fixed for good'}
              </Fact>
              <Fact name="Decimals">{decimals}</Fact>
            </Facts>
          </Card>
        </Page>
      )}
    </Await>
  );
}
