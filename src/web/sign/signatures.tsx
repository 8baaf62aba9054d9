import type { VNode } from 'preact';
import { signRequest, type RequestFacts, type RequestFile } from '../../client/index.js';
import { isSafeToAgree } from '../../client/describe/request-facts.js';
import type { Address } from '../../protocol/keys/address.js';
import { listInWords } from '../../protocol/words/english.js';
import { printable } from '../../protocol/words/text.js';
import { signerOf, useAccounts } from '../keys/keyring.js';
import { Badge, Card } from '../parts/layout.js';
import { AccountLink } from '../parts/links.js';
import { Problem } from '../parts/problem.js';
import { announce } from '../parts/toast.js';
import { client } from '../state/connection.js';
import { useTask } from '../state/loading.js';
import { go, href, redirect } from '../state/route.js';
import { draftLink } from './draft-link.js';
import { forgetDraft, keepDraft } from './kept-drafts.js';

const SIGNATURE_BADGES = {
  valid: <Badge tone="good">Signed</Badge>,
  missing: <Badge>Not signed yet</Badge>,
  invalid: <Badge tone="bad">False signature</Badge>,
};

async function submit(file: RequestFile): Promise<void> {
  const { request_id, instance_id, type } = await client.submit(file);
  forgetDraft(request_id);
  announce(type === 'agreement' ? 'The agreement is in force.' : 'The request was applied.');
  go(instance_id ? href('instances', instance_id) : href('requests', request_id));
}

/** The signature is kept before it is sent, so that a failed submission does not lose it. */
async function sign(file: RequestFile, facts: RequestFacts, address: Address, isLast: boolean): Promise<void> {
  const signed = await signRequest(file, await signerOf(address));
  const link = draftLink(signed);
  keepDraft({ id: facts.request_id, chain: facts.chain_id, summary: facts.summary, link });
  redirect(link);
  if (isLast) await submit(signed);
  else announce('Signed. Now pass the draft on.');
}

export function Signatures({ file, facts }: { file: RequestFile; facts: RequestFacts }): VNode {
  const { nameOf } = useAccounts();
  const task = useTask();
  const lacking = facts.signers.filter(({ signature }) => signature !== 'valid').map(({ address }) => address);
  const isLast = lacking.length === 1;
  const misleads = facts.action === 'agreement' && !isSafeToAgree(facts.contract?.verdict);
  const signable = misleads ? [] : lacking.filter((address) => nameOf(address));
  const button = (label: string, work: () => Promise<void>): VNode => (
    <p>
      <button class="primary" aria-disabled={task.isRunning} onClick={() => task.run(work)}>
        {label}
      </button>
    </p>
  );
  return (
    <Card title="Signatures">
      <ul class="ruled">
        {facts.signers.map(({ address, roles, signature }) => (
          <li key={address} class="stack tight">
            <div class="row apart">
              <p>
                <strong>{printable(listInWords(roles))}</strong> <AccountLink address={address} />
              </p>
              {SIGNATURE_BADGES[signature]}
            </div>
            {signable.includes(address) &&
              button(`Sign as ${nameOf(address)}${isLast ? ' and submit' : ''}`, () =>
                sign(file, facts, address, isLast),
              )}
          </li>
        ))}
      </ul>
      {lacking.length === 0 && button(task.isRunning ? 'Submitting…' : 'Submit', () => submit(file))}
      {lacking.length > 0 && <p class="faint small">{advice(misleads, signable.length > 0)}</p>}
      <Problem error={task.error} />
    </Card>
  );
}

function advice(misleads: boolean, canSign: boolean): VNode | string {
  if (misleads) return 'This page does not sign an agreement unless the contract is shown to be as it reads.';
  if (canSign)
    return 'A signature cannot be taken back. Once all have signed, anyone may submit the draft until it lapses.';
  return (
    <>
      This browser has no key that is still needed. If one is yours, <a href={href('keys')}>bring it in</a>, or open the
      draft on the node's page where you keep it.
    </>
  );
}
