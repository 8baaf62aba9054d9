import type { ComponentChildren, VNode } from 'preact';
import { readRequestFile, type InstanceFilter, type InstanceSummary } from '../../client/index.js';
import { shortId, timeFrom } from '../../client/describe/wording.js';
import { printable } from '../../protocol/words/text.js';
import { own } from '../../protocol/values/value.js';
import { StateBadge } from '../instance/sheet.js';
import { useAccounts } from '../keys/keyring.js';
import { titleOf } from '../parts/contract.js';
import { OpenFile } from '../parts/files.js';
import { Card, Page, Table } from '../parts/layout.js';
import { AccountLink } from '../parts/links.js';
import { Paged } from '../parts/paged.js';
import { Problem } from '../parts/problem.js';
import { draftLink } from '../sign/draft-link.js';
import { KeptDrafts } from '../sign/kept-drafts.js';
import { client, useChainTime } from '../state/connection.js';
import { useTask } from '../state/loading.js';
import { go, href } from '../state/route.js';

const NONE = <span class="faint">None</span>;

export function InstancesPage(): VNode {
  const task = useTask();
  const openDraft = async (text: string): Promise<void> => go(draftLink(await readRequestFile(text)));
  return (
    <Page
      title="Agreements"
      lede="Each is an instance of a contract, signed by its parties."
      actions={
        <>
          <OpenFile label="Open a draft's file" task={task} onText={openDraft} />
          <a class="button" href={href('check')}>
            Check a record
          </a>
          <a class="button primary" href={href('contracts')}>
            New agreement
          </a>
        </>
      }
    >
      <Problem error={task.error} />
      <KeptDrafts />
      <Card title="On this network">
        <InstanceList filter={{}} empty="No agreement has been signed on this network yet." />
      </Card>
    </Page>
  );
}

export function InstanceList({ filter, empty }: { filter: InstanceFilter; empty: ComponentChildren }): VNode {
  const nowMs = useChainTime();
  const { acting } = useAccounts();
  const nextMove = ({ waiting_for: roles, parties }: InstanceSummary): ComponentChildren => {
    if (roles.some((role) => own(parties, role) === acting?.address)) return <strong>Yours</strong>;
    return printable(roles.join(' or ')) || NONE;
  };
  return (
    <Paged key={JSON.stringify(filter)} load={(page) => client.instances({ ...filter, ...page })} empty={empty}>
      {(items) => (
        <Table
          rows={items}
          keyOf={({ instance_id }) => instance_id}
          columns={{
            Agreement: ({ instance_id, contract_name: name }) => (
              <a href={href('instances', instance_id)}>
                {titleOf({ name })} <code>{shortId(instance_id)}</code>
              </a>
            ),
            State: (instance) => <StateBadge instance={instance} />,
            Parties: ({ parties }) =>
              [...new Set(Object.values(parties))].map((address, index) => (
                <>
                  {index > 0 && ', '}
                  <AccountLink address={address} />
                </>
              )),
            'Next move': nextMove,
            Deadline: ({ next_deadline: due }) => (due === null ? NONE : timeFrom(nowMs, due)),
          }}
        />
      )}
    </Paged>
  );
}
