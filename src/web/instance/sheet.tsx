// An instance as it stands. The chain's page and the sandbox's both show this.
import type { VNode } from 'preact';
import { describeValue, type InstanceSummary, type InstanceView } from '../../client/index.js';
import { printable } from '../../protocol/words/text.js';
import { own, type ValueType } from '../../protocol/values/value.js';
import type { Outlined } from '../compiler/jobs.js';
import { CalendarText } from '../parts/calendar.js';
import { DiagramCard } from '../parts/contract.js';
import { Badge, Card, Fact, Facts } from '../parts/layout.js';
import { Deadlines } from './deadlines.js';
import { Moves } from './moves.js';
import type { Stage } from './stage.js';
import { Timeline } from './timeline.js';

interface SheetProps {
  view: InstanceView;
  /** Undefined while it is being read. */
  contract: Outlined | undefined;
  stage: Stage;
  nowMs: number;
}

export function StateBadge({ instance: { state, waiting_for, next_deadline } }: { instance: InstanceSummary }): VNode {
  const isOver = waiting_for.length === 0 && next_deadline === null;
  return <Badge tone={isOver ? 'plain' : 'good'}>{printable(state)}</Badge>;
}

/** A screen reader is told when it changes. */
export function PresentState({ instance }: { instance: InstanceSummary }): VNode {
  return (
    <span role="status" aria-label="Present state">
      <StateBadge instance={instance} />
    </span>
  );
}

export function InstanceSheet({ view, contract, stage, nowMs }: SheetProps): VNode {
  const holdings = Object.entries(view.assets);
  const fields = Object.entries(view.field_types);
  return (
    <div class="columns">
      <div class="stack loose">
        <Moves view={view} outline={contract?.outline} stage={stage} />
        <Deadlines view={view} stage={stage} nowMs={nowMs} />
        {holdings.length > 0 && (
          <Card title="Holdings">
            <dl class="figures">
              {holdings.map(([name, { amount, asset }]) => (
                <div>
                  <dt>{printable(name)}</dt>
                  <dd>
                    {amount} {asset}
                  </dd>
                </div>
              ))}
            </dl>
          </Card>
        )}
        <Timeline view={view} stage={stage} />
      </div>
      <div class="stack loose">
        <DiagramCard diagram={contract?.diagram} present={view.state} />
        <Card title="Parties">
          <Facts>
            {Object.entries(view.parties).map(([role, address]) => (
              <Fact name={role}>{stage.showParty(address)}</Fact>
            ))}
          </Facts>
        </Card>
        {fields.length > 0 && (
          <Card title="Terms">
            <Facts>
              {fields.map(([name, type]) => {
                const value = own(view.fields, name);
                return (
                  <Fact name={name}>
                    {value === undefined ? (
                      <span class="faint">Not set yet</span>
                    ) : (
                      describeValue({ type: type as ValueType, value }, { calendar: view.calendar })
                    )}
                  </Fact>
                );
              })}
            </Facts>
          </Card>
        )}
        {view.calendar && (
          <Card title="Calendar">
            <CalendarText calendar={view.calendar} />
          </Card>
        )}
      </div>
    </div>
  );
}
