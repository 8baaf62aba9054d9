// A request that is passed around for signing. All that is shown comes from the message that would be signed.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { describeRequest, UnavailableError, type RequestFacts, type RequestFile } from '../../client/index.js';
import { earlierSending } from '../../client/describe/earlier-sending.js';
import { overdueConcerns } from '../../client/describe/request-facts.js';
import { shortId } from '../../client/describe/wording.js';
import { StipulaError } from '../../protocol/errors.js';
import { useAccounts } from '../keys/keyring.js';
import { BytecodeCard, FindingsOf, SourceCard } from '../parts/contract.js';
import { CopyButton, downloadJson } from '../parts/files.js';
import { Card, Notice, Page } from '../parts/layout.js';
import { Await } from '../parts/problem.js';
import { useCell } from '../state/cell.js';
import { client, connection, useChainTime, useLive } from '../state/connection.js';
import { useLoaded } from '../state/loading.js';
import { href } from '../state/route.js';
import { DraftFacts } from './draft-facts.js';
import { draftLink, readDraftLink } from './draft-link.js';
import { forecastOf, ForecastView } from './dry-run.js';
import { forgetDraft } from './kept-drafts.js';
import { Signatures } from './signatures.js';

interface Draft {
  file: RequestFile;
  facts: RequestFacts;
}

async function openDraft(message: string, signatures: string): Promise<Draft> {
  const bare = await readDraftLink(message, signatures);
  if (bare.message.chain_id !== (await client.status()).chain_id) {
    throw new StipulaError(
      'WRONG_CHAIN',
      "This draft is for another network than this node's, so it cannot be signed here.",
    );
  }
  const file = await client.attach(bare);
  return { file, facts: await describeRequest(file) };
}

/** Asks for a list, because a browser reports each question about an unknown id as an error. */
async function isInForce({ file, facts }: Draft): Promise<boolean> {
  const { agreement } = file.message;
  if (!agreement) return false;
  const filter = { contract: agreement.contract_id, party: Object.values(agreement.parties)[0] };
  const { items } = await client.instances(filter);
  return items.some(({ instance_id }) => instance_id === facts.request_id);
}

export function DraftPage({ id: message, detail: signatures }: { id: string; detail: string }): VNode {
  const { isLost } = useCell(connection);
  const loaded = useLoaded(() => openDraft(message, signatures), message, `${signatures} ${isLost}`);
  // What an earlier link held must not be taken for what a damaged one does.
  const isRefused = loaded.error !== undefined && !(loaded.error instanceof UnavailableError);
  return (
    <Await loaded={isRefused ? { ...loaded, value: undefined } : loaded} failureTitle="This draft cannot be opened">
      {(draft) => <DraftSheet draft={draft} />}
    </Await>
  );
}

function DraftSheet({ draft }: { draft: Draft }): VNode {
  const { file, facts } = draft;
  const { request_id: id, contract } = facts;
  const code =
    contract?.verdict === 'not_attached' ? undefined : (file.message.deploy?.code ?? file.attachments?.contract);
  const isDone = useLive(() => isInForce(draft), id).value === true;
  const nowMs = useChainTime();
  const hasLapsed = nowMs > facts.expires && !isDone;
  const concerns = [...facts.concerns, ...(isDone ? [] : overdueConcerns(facts, nowMs))];
  const isOpen = !isDone && !hasLapsed;
  useEffect(() => {
    if (isDone) forgetDraft(id);
  }, [isDone]);
  return (
    <Page
      kicker={facts.action === 'agreement' ? 'Draft agreement' : 'Request to sign'}
      title={contract?.name ?? 'Review and sign'}
      lede={<span class="whole">{facts.summary}</span>}
    >
      {isDone && (
        <Notice tone="good" title="Every party has signed, and the agreement is in force">
          <a href={href('instances', id)}>Follow the agreement</a>
        </Notice>
      )}
      {hasLapsed && (
        <Notice tone="caution" title="This draft has lapsed">
          It can no longer be submitted. Make a new one.
        </Notice>
      )}
      {concerns.length > 0 && (
        <Notice tone="bad" title="Before you sign">
          {concerns.map((concern) => (
            <p class="whole">{concern}</p>
          ))}
        </Notice>
      )}
      {file.message.agreement && <FindingsOf contractId={file.message.agreement.contract_id} />}
      <div class="columns">
        <DraftFacts facts={facts} />
        {isOpen && (
          <div class="stack loose">
            <Signatures {...draft} />
            <PassOn draft={draft} />
            <Outcome draft={draft} />
          </div>
        )}
      </div>
      {contract?.source ? <SourceCard source={contract.source} /> : code && <BytecodeCard bytecode={code.bytecode} />}
    </Page>
  );
}

function Outcome({ draft: { file, facts } }: { draft: Draft }): VNode {
  const { nameOf } = useAccounts();
  const loaded = useLive(async () => {
    const forecast = await forecastOf(() => client.simulate(file));
    // Only then, because a browser reports each question about an unknown id as an error.
    return ('refusal' in forecast && (await earlierSending(client, facts.request_id))) || forecast;
  }, facts.request_id);
  return (
    <Card title="What would happen">
      <Await loaded={loaded}>
        {(outcome) =>
          'words' in outcome ? (
            <Notice tone="good" title="This request has been submitted">
              <p class="whole">{outcome.words}</p>
              <a href={href('requests', facts.request_id)}>Follow the request</a>
            </Notice>
          ) : (
            <ForecastView forecast={outcome} names={{ parties: facts.parties, calendar: facts.calendar, nameOf }} />
          )
        }
      </Await>
    </Card>
  );
}

function PassOn({ draft: { file, facts } }: { draft: Draft }): VNode {
  const link = new URL(draftLink(file), location.href).href;
  return (
    <Card title="Pass it on">
      <p class="faint small">
        The link carries the draft and its signatures so far. Someone who uses another node can paste it into that
        node's search box.
      </p>
      <input aria-label="Link to this draft" readOnly value={link} onFocus={(event) => event.currentTarget.select()} />
      <div class="row">
        <CopyButton text={link} label="Copy link" class="" />
        <button onClick={() => downloadJson(`draft-${shortId(facts.request_id)}.json`, file)}>
          Download as a file
        </button>
      </div>
    </Card>
  );
}
