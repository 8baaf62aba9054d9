// Which page an address shows. Addresses get passed around, so one that is released stays.
import type { FunctionComponent, VNode } from 'preact';
import { pageError } from '../error-codes.js';
import { InstancePage } from '../instance/instance-page.js';
import { KeysPage } from '../keys/keys-page.js';
import { AccountPage, OwnAccountPage } from '../pages/account.js';
import { ContractPage, ContractsPage } from '../pages/contracts.js';
import { HomePage, MissingPage } from '../pages/home.js';
import { InstancesPage } from '../pages/instances.js';
import { AssetPage, BlockPage, RequestPage, SealPage } from '../pages/ledger.js';
import { NetworkPage } from '../pages/network.js';
import { SearchPage } from '../pages/search.js';
import { Await } from '../parts/problem.js';
import { AgreePage } from '../sign/agree-page.js';
import { DraftPage } from '../sign/draft-page.js';
import { useLoaded } from '../state/loading.js';

/** For a page whose code is large, and is fetched when it is first shown. */
function deferred(load: () => Promise<FunctionComponent>): FunctionComponent {
  const refuse = (): never => {
    throw pageError('PAGE_INCOMPLETE', 'The node did not send this part of the page. Reload once it answers again.');
  };
  return () => {
    // A browser remembers a failed import until the page is loaded anew.
    const loaded = { ...useLoaded(() => load().catch(refuse), ''), retry: () => location.reload() };
    return (
      <Await loaded={loaded} failureTitle="This page did not load">
        {(Loaded) => <Loaded />}
      </Await>
    );
  };
}

const LISTS = new Map<string, FunctionComponent>([
  ['', HomePage],
  ['write', deferred(async () => (await import('../write/write-page.js')).WritePage)],
  ['try', deferred(async () => (await import('../write/try-page.js')).TryPage)],
  ['contracts', ContractsPage],
  ['instances', InstancesPage],
  ['check', deferred(async () => (await import('../instance/check-page.js')).CheckPage)],
  ['accounts', OwnAccountPage],
  ['keys', KeysPage],
  ['network', NetworkPage],
]);

const ITEMS = new Map<string, FunctionComponent<{ id: string; detail: string }>>([
  ['contracts', ContractPage],
  ['agree', AgreePage],
  ['drafts', DraftPage],
  ['instances', InstancePage],
  ['accounts', AccountPage],
  ['assets', AssetPage],
  ['blocks', BlockPage],
  ['requests', RequestPage],
  ['seals', SealPage],
  ['search', SearchPage],
]);

export function pageAt([section = '', id, detail = '']: string[]): VNode {
  if (id === undefined) {
    const List = LISTS.get(section) ?? MissingPage;
    return <List />;
  }
  const Item = ITEMS.get(section) ?? MissingPage;
  return <Item id={id} detail={detail} />;
}
