// A record's file, checked in the browser as `stipula verify` checks it.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { verifyRecord, type ProvenRecord } from '../../client/index.js';
import { describeEntry, describeValue } from '../../client/describe/plain-words.js';
import { DEVELOPMENT_CHAIN, GENUINE, offersIn, originsIn, withArguments } from '../../client/describe/record-words.js';
import { printable } from '../../protocol/words/text.js';
import { askWorker } from '../compiler/ask-worker.js';
import { useAccounts } from '../keys/keyring.js';
import { CalendarText } from '../parts/calendar.js';
import { TextField } from '../parts/fields.js';
import { OpenFile } from '../parts/files.js';
import { Card, Fact, Facts, Notice, Page } from '../parts/layout.js';
import { Problem } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { OriginText } from '../sign/asset-origins.js';
import { useCell } from '../state/cell.js';
import { connection } from '../state/connection.js';
import { Coverage, useRecordTask } from './record-task.js';
import { argumentsInWords } from './timeline.js';

const LARGEST_RECORD_MB = 256;
const LATEST_SHOWN = 100;

export function CheckPage(): VNode {
  const { status } = useCell(connection);
  const [typed, setTyped] = useState<string>();
  const [checked, setChecked] = useState<{ record: ProvenRecord; concerns: string[] }>();
  const { task, options, progress } = useRecordTask();
  const chainId = typed ?? status?.chain_id ?? '';
  const check = async (text: string): Promise<void> => {
    const record = await verifyRecord(text, chainId.trim().toLowerCase(), options);
    const { concerns } = await askWorker('verify', record.contract);
    setChecked({ record, concerns: [...concerns, ...(record.proof.genesis.development ? [DEVELOPMENT_CHAIN] : [])] });
  };
  return (
    <Page title="Check a record" lede="The file is checked in this browser, and is sent nowhere." isNarrow>
      <TextField
        label="Chain id"
        hint="The whole check rests on it. It is filled in with this node's own."
        value={chainId}
        onChange={setTyped}
      />
      <div class="row">
        <OpenFile label="Open a record's file" class="primary" task={task} onText={check} mostMb={LARGEST_RECORD_MB} />
      </div>
      {progress}
      <Problem error={task.error} />
      {checked && !task.isRunning && task.error === undefined && <CheckedRecord {...checked} />}
    </Page>
  );
}

function CheckedRecord({ record, concerns }: { record: ProvenRecord; concerns: string[] }): VNode {
  const { summary, proof, history, failed_calls = [] } = record;
  const { calendar } = proof.instance;
  const origins = originsIn(record);
  return (
    <>
      <Coverage record={record} title={GENUINE} />
      {concerns.length > 0 && (
        <Notice tone="caution" title="Take note">
          {concerns.map((concern) => (
            <p>{concern}</p>
          ))}
        </Notice>
      )}
      <Card title="The agreement">
        <Facts>
          <Fact name="Chain">
            <code class="whole">{record.chain_id}</code>
          </Fact>
          <Fact name="Instance">
            <code class="whole">{record.instance_id}</code>
          </Fact>
          <Fact name="State">{printable(summary.state)}</Fact>
          {Object.entries(summary.parties).map(([role, address]) => (
            <Fact name={role}>
              <code class="whole">{address}</code>
            </Fact>
          ))}
        </Facts>
      </Card>
      <Card title="Its terms, and what it held">
        <Facts>
          {Object.entries(proof.instance.fields).map(([name, value]) => (
            <Fact name={name}>{describeValue(value, { calendar })}</Fact>
          ))}
          {Object.entries(summary.assets).map(([name, { amount, asset }]) => (
            <Fact name={name}>{`${amount} ${asset}`}</Fact>
          ))}
          {calendar && (
            <Fact name="Calendar">
              <CalendarText calendar={calendar} />
            </Fact>
          )}
        </Facts>
      </Card>
      {origins.length > 0 && (
        <Card title="Who issued its assets">
          <Facts>
            {origins.map((origin) => (
              <Fact name={origin.symbol}>
                <OriginText origin={origin} />
              </Fact>
            ))}
          </Facts>
        </Card>
      )}
      <Entries title="What happened" items={history} record={record} />
      {failed_calls.length > 0 && <Entries title="Calls that failed" items={failed_calls} record={record} />}
    </>
  );
}

function Entries(props: { title: string; items: ProvenRecord['history']; record: ProvenRecord }): VNode {
  const { title, items, record } = props;
  const names = {
    parties: record.summary.parties,
    calendar: record.proof.instance.calendar,
    nameOf: useAccounts().nameOf,
  };
  const describeOffer = offersIn(record);
  const hidden = items.length - LATEST_SHOWN;
  return (
    <Card title={title}>
      {hidden > 0 && (
        <p class="faint small">The first {hidden} are checked but not shown. “stipula verify” prints all.</p>
      )}
      <ol class="timeline">
        {items.slice(-LATEST_SHOWN).map((item) => (
          <li class={item.entry.status}>
            <p class="whole">
              <strong>{describeEntry(item.entry, names)}</strong>
            </p>
            <p class="faint small">
              <Time ms={item.entry.time} zone={names.calendar} /> · block {item.entry.height}
            </p>
            <p class="whole">{[argumentsInWords(withArguments(item)), ...describeOffer(item)].join(' ')}</p>
          </li>
        ))}
      </ol>
    </Card>
  );
}
