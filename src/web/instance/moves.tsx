// Who may do what now.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { InstanceView } from '../../client/index.js';
import type { ContractInterface } from '../../language/emit/interface.js';
import { listInWords } from '../../protocol/words/english.js';
import { printable } from '../../protocol/words/text.js';
import { own } from '../../protocol/values/value.js';
import type { OpenClause } from '../../svm/explain/open-clauses.js';
import { Card } from '../parts/layout.js';
import { CallDialog } from './call-dialog.js';
import type { Stage } from './stage.js';

interface MovesProps {
  view: InstanceView;
  outline: ContractInterface | undefined;
  stage: Stage;
}

export function Moves({ view, outline, stage }: MovesProps): VNode {
  const [chosen, choose] = useState<OpenClause>();
  const commentOf = ({ function: name, line }: OpenClause): string | undefined =>
    outline?.functions.find((each) => each.name === name && each.line === line)?.comment;
  return (
    <Card title="Who may do what now">
      {view.next.length === 0 ? (
        <p class="faint">
          {view.next_deadline === null
            ? 'Nothing more can happen: the agreement has run its course.'
            : 'No party can act now. The agreement is waiting for a deadline.'}
        </p>
      ) : (
        <ul class="ruled">
          {view.next.map((clause) => {
            const address = own(view.parties, clause.role) ?? '';
            return (
              <li class="move" key={`${clause.role} ${clause.function} ${clause.line}`}>
                <MoveText clause={clause} comment={commentOf(clause)} />
                {clause.blocked ? null : stage.mayActAs(address) ? (
                  <button class="primary" onClick={() => choose(clause)}>
                    {printable(`Call ${clause.function}`)}
                    <span class="unseen">{printable(` as ${clause.role}`)}</span>
                  </button>
                ) : (
                  stage.showWaiting?.(address)
                )}
              </li>
            );
          })}
        </ul>
      )}
      {chosen && (
        <CallDialog
          view={view}
          clause={chosen}
          comment={commentOf(chosen)}
          stage={stage}
          onClose={() => choose(undefined)}
        />
      )}
    </Card>
  );
}

function MoveText({ clause, comment }: { clause: OpenClause; comment: string | undefined }): VNode {
  const paid = listInWords(clause.payments.map(({ amount, asset }) => `${amount ?? 'an amount of'} ${asset}`));
  return (
    <div>
      <p>
        <strong>{printable(clause.role)}</strong> {clause.blocked ? 'cannot' : 'may'} call{' '}
        <strong>{printable(clause.function)}</strong>
        {paid && !clause.blocked && `, paying ${paid}`}
      </p>
      <p class="faint small">
        {comment && `${printable(comment)} `}Leads to {printable(clause.to)}
        {clause.guard && (
          <>
            , if <code>{printable(clause.guard)}</code>
          </>
        )}
        .
      </p>
      {clause.blocked && <p class="notice caution small">{printable(clause.blocked)}</p>}
    </div>
  );
}
