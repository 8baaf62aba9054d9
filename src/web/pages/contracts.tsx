import type { VNode } from 'preact';
import type { ContractSummary } from '../../client/index.js';
import { shortId } from '../../client/describe/wording.js';
import { printable } from '../../protocol/words/text.js';
import { useContract, type ReadContract } from '../compiler/contracts.js';
import { Concerns, ContractText, DiagramCard, FindingsOf, titleOf } from '../parts/contract.js';
import { Card, Fact, Facts, Page } from '../parts/layout.js';
import { AccountLink, WholeId } from '../parts/links.js';
import { Paged } from '../parts/paged.js';
import { Await } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { client } from '../state/connection.js';
import { go, href } from '../state/route.js';
import { replaceManuscript } from '../write/manuscript.js';
import { InstanceList } from './instances.js';

const WRITE_ONE = (
  <a class="button primary" href={href('write')}>
    Write a contract
  </a>
);

export function ContractsPage(): VNode {
  return (
    <Page
      title="Contracts"
      lede="A deployed contract is a template. Any parties may make an agreement on it."
      actions={WRITE_ONE}
    >
      <Card title="Deployed on this network">
        <Paged
          load={(page) => client.contracts(page)}
          empty="No contract has been deployed yet. Write one, or start from an example."
        >
          {(items) => (
            <ul class="ruled">
              {items.map((contract) => (
                <ContractRow key={contract.contract_id} contract={contract} />
              ))}
            </ul>
          )}
        </Paged>
      </Card>
    </Page>
  );
}

function summaryOf({ metadata }: ContractSummary): string {
  return printable(metadata.description?.split('\n')[0] ?? '');
}

function ContractRow({ contract }: { contract: ContractSummary }): VNode {
  const { contract_id: id, deployer, deployed } = contract;
  return (
    <li class="move">
      <div>
        <h3>
          <a href={href('contracts', id)}>{titleOf(contract)}</a>
        </h3>
        <p>{summaryOf(contract)}</p>
        <p class="faint small">
          <code>{shortId(id)}</code> · deployed by <AccountLink address={deployer} /> · <Time ms={deployed.time} />
        </p>
      </div>
      <a class="button" href={href('agree', id)}>
        Make an agreement<span class="unseen"> on {titleOf(contract)}</span>
      </a>
    </li>
  );
}

export function ContractPage({ id }: { id: string }): VNode {
  return (
    <Await loaded={useContract(id)} failureTitle="This contract cannot be shown">
      {(contract) => <ContractSheet contract={contract} />}
    </Await>
  );
}

function ContractSheet({ contract }: { contract: ReadContract }): VNode {
  const { contract_id: id, source } = contract;
  return (
    <Page
      kicker="Contract"
      title={titleOf(contract)}
      lede={summaryOf(contract)}
      actions={
        <>
          {source !== null && (
            <button onClick={() => replaceManuscript(source) && go(href('write'))}>Edit a copy</button>
          )}
          <a class="button primary" href={href('agree', id)}>
            Make an agreement
          </a>
        </>
      }
    >
      <Concerns contract={contract} />
      <FindingsOf contractId={id} />
      <div class="columns">
        <ContractText contract={contract} />
        <div class="stack loose">
          <DiagramCard diagram={contract.diagram} />
          <Particulars contract={contract} />
        </div>
      </div>
      <Card title="Agreements on this contract">
        <InstanceList filter={{ contract: id }} empty="Nobody has made an agreement on this contract yet." />
      </Card>
    </Page>
  );
}

function Particulars({ contract }: { contract: ReadContract }): VNode {
  const { version, authors, license } = contract.metadata;
  const stated = Object.entries({ Version: version, Authors: authors?.join(', '), Licence: license });
  return (
    <Card title="Particulars">
      <Facts>
        <Fact name="Deployed by">
          <AccountLink address={contract.deployer} />
        </Fact>
        <Fact name="Deployed">
          <Time ms={contract.deployed.time} />
        </Fact>
        <Fact name="Unit of time">{printable(contract.time_unit)}</Fact>
        {stated.map(([name, value]) => value && <Fact name={name}>{printable(value)}</Fact>)}
        <Fact name="Id">
          <WholeId id={contract.contract_id} what="id" />
        </Fact>
      </Facts>
    </Card>
  );
}
