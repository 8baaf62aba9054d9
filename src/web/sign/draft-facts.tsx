import type { VNode } from 'preact';
import { UNKNOWN_ASSETS } from '../../client/describe/asset-origin.js';
import type { RequestFacts } from '../../client/index.js';
import { paymentInWords } from '../../client/describe/wording.js';
import { printable } from '../../protocol/words/text.js';
import { useAccounts } from '../keys/keyring.js';
import { CalendarText } from '../parts/calendar.js';
import { Card, Fact, Facts, Notice } from '../parts/layout.js';
import { Time } from '../parts/time.js';
import { holdersInWords } from './asset-holders.js';
import { OriginText } from './asset-origins.js';

function Group({ title, children }: { title: string; children: VNode[] }): VNode | null {
  if (children.length === 0) return null;
  return (
    <div class="stack tight">
      <h3 class="kicker">{title}</h3>
      <Facts isWide>{children}</Facts>
    </div>
  );
}

/** Addresses and ids are whole, because these are what a signature binds. */
export function DraftFacts({ facts }: { facts: RequestFacts }): VNode {
  const { nameOf } = useAccounts();
  const holdersOf = (symbol: string): string =>
    holdersInWords(facts.assets.flatMap((asset) => (asset.symbol === symbol ? asset.holders : [])));
  const ids = {
    ...(facts.contract && { Contract: facts.contract.id }),
    Request: facts.request_id,
    Network: facts.chain_id,
  };
  return (
    <Card title="What is signed">
      <div class="stack loose">
        <Group title="Parties">
          {Object.entries(facts.parties).map(([role, address]) => (
            <Fact name={role}>
              {nameOf(address) && <p>{nameOf(address)}</p>}
              <code>{address}</code>
            </Fact>
          ))}
        </Group>
        <Group title="Terms">
          {facts.terms.map(({ name, text }) => (
            <Fact name={name}>
              <strong>{text}</strong>
            </Fact>
          ))}
        </Group>
        {facts.action === 'agreement' && (
          <div class="stack tight">
            <h3 class="kicker">Calendar</h3>
            <CalendarText calendar={facts.calendar} />
            {facts.calendar_note && <Notice tone="caution">{facts.calendar_note}</Notice>}
          </div>
        )}
        <Group title="Deadlines that the agreement sets">
          {(facts.deadlines ?? []).map(({ obligation, line, text }) => (
            <Fact name={line ? `Line ${line}` : obligation}>{text}</Fact>
          ))}
        </Group>
        <Group title="Payments">
          {facts.payments.map((payment) => (
            <Fact name={payment.name}>
              <strong>{printable(paymentInWords(payment))}</strong>
            </Fact>
          ))}
        </Group>
        <Group title="Currency or asset">
          {facts.asset_origins.map((origin) => (
            <Fact name={origin.symbol}>
              <p>For {printable(holdersOf(origin.symbol)) || 'everything else'}</p>
              <OriginText origin={origin} />
            </Fact>
          ))}
        </Group>
        {facts.payments.length > 0 && facts.asset_origins.length === 0 && (
          <Notice tone="caution">{UNKNOWN_ASSETS}</Notice>
        )}
        <Group title="Particulars">
          {[
            <Fact name="Lapses">
              <Time ms={facts.expires} />
            </Fact>,
            ...Object.entries(ids).map(([name, id]) => (
              <Fact name={name}>
                <code>{printable(id)}</code>
              </Fact>
            )),
          ]}
        </Group>
      </div>
    </Card>
  );
}
