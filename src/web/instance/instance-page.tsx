import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { InstanceView, ProvenRecord } from '../../client/index.js';
import { shortId } from '../../client/describe/wording.js';
import type { Address } from '../../protocol/keys/address.js';
import { useContract } from '../compiler/contracts.js';
import { actingAddress, signerOf, useAccounts } from '../keys/keyring.js';
import { Concerns, titleOf } from '../parts/contract.js';
import { downloadJson } from '../parts/files.js';
import { Badge, Page } from '../parts/layout.js';
import { AccountLink, BlockLink, WholeId } from '../parts/links.js';
import { Await, Problem } from '../parts/problem.js';
import { useCell } from '../state/cell.js';
import { client, connection, useChainTime, useLive } from '../state/connection.js';
import { href } from '../state/route.js';
import { Coverage, useRecordTask } from './record-task.js';
import { InstanceSheet, PresentState } from './sheet.js';
import type { Stage } from './stage.js';

export function InstancePage({ id }: { id: string }): VNode {
  return (
    <Await loaded={useLive(() => client.instance(id), id)} failureTitle="This agreement cannot be shown">
      {(view) => <LiveInstance view={view} />}
    </Await>
  );
}

async function warpTo(timeMs: number): Promise<void> {
  const by = timeMs - (await client.status()).time;
  if (by > 0) await client.warp({ by });
}

function useChainStage(instance: string): Stage {
  const { acting, nameOf } = useAccounts();
  const { status, isLost } = useCell(connection);
  const showWaiting = (address: Address): VNode =>
    nameOf(address) ? (
      <button onClick={() => actingAddress.set(address)}>Switch to {nameOf(address)}</button>
    ) : (
      <span class="faint small">Not your move</span>
    );
  return {
    nameOf,
    mayActAs: (address) => address === acting?.address,
    isPublic: true,
    revision: [status?.height, isLost],
    dryRun: async (call) => client.simulate(await client.prepareCall({ ...call, instance })),
    perform: async ({ caller, ...call }) => client.call({ ...call, instance, signer: await signerOf(caller) }),
    skipTo: status?.development ? warpTo : undefined,
    showParty: (address) => (
      <>
        <AccountLink address={address} /> {address === acting?.address && <Badge>You</Badge>}
      </>
    ),
    showWaiting,
    showPlace: ({ height }) => <BlockLink height={height} />,
  };
}

function LiveInstance({ view }: { view: InstanceView }): VNode {
  const { instance_id: id } = view;
  const contract = useContract(view.contract_id);
  const stage = useChainStage(id);
  const { task, options, progress } = useRecordTask();
  const [saved, setSaved] = useState<ProvenRecord>();
  const saveRecord = async (): Promise<void> => {
    setSaved(undefined);
    const record = await client.exportRecord(id, options);
    downloadJson(`record-${shortId(id)}.json`, record);
    setSaved(record);
  };
  return (
    <Page
      kicker="Agreement"
      lede={<WholeId id={id} what="id" />}
      title={titleOf({ name: view.contract_name })}
      badge={<PresentState instance={view} />}
      actions={
        <>
          <a class="button" href={href('contracts', view.contract_id)}>
            Read the contract
          </a>
          <button aria-disabled={task.isRunning} onClick={() => task.run(saveRecord)}>
            Download the record
          </button>
        </>
      }
    >
      <Problem error={task.error ?? contract.error} />
      {progress}
      {saved?.instance_id === id && (
        <Coverage record={saved} title="The record is saved with its proofs. Anyone can check it." />
      )}
      {contract.value && <Concerns contract={contract.value} />}
      <InstanceSheet view={view} contract={contract.value} stage={stage} nowMs={useChainTime()} />
    </Page>
  );
}
