import type { VNode } from 'preact';
import { shortId } from '../../client/describe/wording.js';
import type { PublicKey } from '../../protocol/keys/address.js';
import { printable } from '../../protocol/words/text.js';
import type { NodeStatus, PeerStatus } from '../../shapes/status.js';
import { Badge, Card, Empty, Notice, Page, Table } from '../parts/layout.js';
import { BlockLink, WholeId } from '../parts/links.js';
import { Paged } from '../parts/paged.js';
import { Loading } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { useCell } from '../state/cell.js';
import { client, connection } from '../state/connection.js';
import { href } from '../state/route.js';

/** A validator that was never heard from has only its name and key. A silent one has what it last said. */
type NodeRow = Pick<PeerStatus, 'public_key' | 'name'> & Partial<PeerStatus> & { live?: boolean };

export function validatorName(status: NodeStatus | undefined, key: PublicKey): string {
  return printable(status?.validators.find(({ public_key }) => public_key === key)?.name ?? shortId(key));
}

function rowsOf(status: NodeStatus): NodeRow[] {
  const { public_key, height, state_hash } = status;
  const heard: NodeRow[] = [{ public_key, name: null, height, state_hash, agrees: true }, ...status.nodes];
  const validators = status.validators.map(({ name, public_key: key, live }) => ({
    ...heard.find((node) => node.public_key === key),
    live,
    name,
    public_key: key,
  }));
  return [...validators, ...heard.filter((node) => !validators.some((each) => each.public_key === node.public_key))];
}

function Verdict({ node: { agrees, live } }: { node: NodeRow }): VNode {
  if (agrees === false) return <Badge tone="bad">Differs</Badge>;
  if (live === false) return <Badge tone="caution">Silent</Badge>;
  return agrees ? <Badge tone="good">Agrees</Badge> : <Badge>Not compared yet</Badge>;
}

export function NetworkPage(): VNode {
  const { status, isLost } = useCell(connection);
  if (!status) {
    return <Page title="Network">{isLost ? <Empty>The node has not answered yet.</Empty> : <Loading />}</Page>;
  }
  const figures = {
    Height: status.height,
    Leader: validatorName(status, status.leader),
    'Validators running': `${status.validators.filter(({ live }) => live).length} of ${status.validators.length}`,
    'Requests waiting': status.pending,
  };
  return (
    <Page kicker="Network" title={status.name} lede={<WholeId id={status.chain_id} what="chain id" />}>
      <Troubles status={status} />
      <dl class="card figures">
        {Object.entries(figures).map(([name, figure]) => (
          <div>
            <dt>{name}</dt>
            <dd>{figure}</dd>
          </div>
        ))}
      </dl>
      <Nodes status={status} />
      <div class="columns">
        <Blocks status={status} />
        <Assets />
      </div>
    </Page>
  );
}

function Troubles({ status }: { status: NodeStatus }): VNode {
  const { sync, warnings, evidence } = status;
  return (
    <>
      {sync && (
        <Notice tone="caution">
          This node is catching up to height {sync.target_height}: {Math.floor(sync.percent)}% done.
        </Notice>
      )}
      {warnings.map((warning) => (
        <Notice tone="caution">{printable(warning)}</Notice>
      ))}
      {evidence.map(({ validator }) => (
        <Notice tone="bad">
          The validator {validatorName(status, validator)} has signed two votes that contradict each other.
        </Notice>
      ))}
    </>
  );
}

function Nodes({ status }: { status: NodeStatus }): VNode {
  const roleOf = ({ name, public_key }: NodeRow): VNode | string =>
    public_key === status.leader ? <strong>Leader</strong> : name === null ? 'Follower' : 'Validator';
  return (
    <Card title="Nodes">
      <p class="faint small">Every node runs every contract itself. Equal hashes show that they got the same result.</p>
      <Table
        rows={rowsOf(status)}
        keyOf={({ public_key }) => public_key}
        columns={{
          Node: ({ public_key }) => (
            <>
              {validatorName(status, public_key)} {public_key === status.public_key && <Badge>This node</Badge>}
            </>
          ),
          Role: roleOf,
          Height: ({ height }) => height ?? '–',
          'State hash': ({ state_hash: hash }) => (hash ? <code title={hash}>{shortId(hash)}</code> : '–'),
          Comparison: (node) => <Verdict node={node} />,
        }}
      />
    </Card>
  );
}

function Blocks({ status }: { status: NodeStatus }): VNode {
  return (
    <Card title="Recent blocks">
      <Paged
        load={(page) => client.blocks(page)}
        limit={10}
        empty="No block yet. One is made when there is something to record."
      >
        {(blocks) => (
          <Table
            rows={blocks}
            keyOf={({ height }) => height}
            columns={{
              Block: ({ height }) => <BlockLink height={height} />,
              Time: ({ time }) => <Time ms={time} />,
              Leader: ({ proposer }) => (proposer ? validatorName(status, proposer) : 'Genesis'),
              Entries: ({ entry_count }) => entry_count,
            }}
          />
        )}
      </Paged>
    </Card>
  );
}

function Assets(): VNode {
  return (
    <Card title="Assets">
      <Paged load={(page) => client.assets(page)} limit={10} empty="No asset has been issued yet.">
        {(assets) => (
          <Table
            rows={assets}
            keyOf={({ symbol }) => symbol}
            columns={{
              Asset: ({ symbol }) => <a href={href('assets', symbol)}>{symbol}</a>,
              Supply: ({ supply }) => supply,
            }}
          />
        )}
      </Paged>
    </Card>
  );
}
