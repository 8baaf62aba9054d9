import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { MINUTE_MS } from '../../protocol/values/duration.js';
import { reviewSource } from '../compiler/contracts.js';
import type { Compiled } from '../compiler/jobs.js';
import { InstanceSheet, PresentState } from '../instance/sheet.js';
import type { Stage } from '../instance/stage.js';
import { ClockDialog } from '../parts/clock-dialog.js';
import { DiagramCard, titleOf } from '../parts/contract.js';
import { Fieldset, TextField } from '../parts/fields.js';
import { Card, Page } from '../parts/layout.js';
import { Await } from '../parts/problem.js';
import { Time } from '../parts/time.js';
import { useCalendarFields } from '../sign/calendar-fields.js';
import { DryRunForm } from '../sign/dry-run.js';
import { useTermsFields } from '../sign/terms-fields.js';
import { Cell, useCell } from '../state/cell.js';
import { useLoaded } from '../state/loading.js';
import { href } from '../state/route.js';
import { manuscript } from './manuscript.js';
import { Rehearsal, REHEARSAL_SYMBOLS, type Opening } from './rehearsal.js';

const KICKER = 'Trial in this browser';
const BACK = (
  <a class="button" href={href('write')}>
    Back to the editor
  </a>
);

/** It outlasts a visit to the editor, for as long as the contract is the same. */
const running = new Cell<{ contractId: string; rehearsal: Rehearsal } | undefined>(undefined);

export function TryPage(): VNode {
  const source = useCell(manuscript);
  const trial = useCell(running);
  return (
    <Await loaded={useLoaded(() => reviewSource(source), source)} failureTitle="The contract cannot be tried">
      {({ compiled }) => {
        if (!compiled)
          return (
            <Page title="The contract has errors" lede="Mend them first, then try it out." actions={BACK} isNarrow />
          );
        const isRunning = trial?.contractId === compiled.artifact.contract_id;
        return isRunning ? <Trial compiled={compiled} rehearsal={trial.rehearsal} /> : <Setup compiled={compiled} />;
      }}
    </Await>
  );
}

function Setup({ compiled: { artifact, outline, diagram } }: { compiled: Compiled }): VNode {
  const { terms, fields } = useTermsFields(outline, artifact.time_unit, REHEARSAL_SYMBOLS);
  const calendar = useCalendarFields();
  const [funds, setFunds] = useState('1000');
  const open = (opening: Opening): Rehearsal =>
    new Rehearsal(artifact, opening, Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS);
  return (
    <Page
      kicker={KICKER}
      title={titleOf(artifact)}
      lede="Play every party and move the clock. The rules are the network's own, but nothing leaves this browser."
      actions={BACK}
    >
      <div class="columns">
        <Card title="Agree on the terms">
          <DryRunForm
            input={terms && funds ? { ...terms, ...calendar.typed, funds } : undefined}
            dryRun={(opening) => {
              const trial = open(opening);
              return { receipt: trial.agreement, firings: [], agreed: { calendar: trial.calendar } };
            }}
            perform={(opening) => running.set({ contractId: artifact.contract_id, rehearsal: open(opening) })}
            names={{}}
            submitLabel="Start the trial"
          >
            {fields}
            {calendar.fields}
            {outline.asset_groups.length > 0 && (
              <Fieldset legend="Play money">
                <TextField label="Each party starts with" value={funds} onChange={setFunds} />
              </Fieldset>
            )}
          </DryRunForm>
        </Card>
        <DiagramCard diagram={diagram} />
      </div>
    </Page>
  );
}

function stageOf(rehearsal: Rehearsal): Stage {
  const andShow = <Result,>(result: Result): Result => {
    running.set(running.value);
    return result;
  };
  return {
    mayActAs: () => true,
    isPublic: false,
    dryRun: (call) => rehearsal.dryRun(call),
    perform: (call) => andShow(rehearsal.perform(call)),
    skipTo: (timeMs) => andShow(rehearsal.advanceTo(timeMs)),
    showParty: (address) => {
      const held = Object.entries(rehearsal.balances(address)).map(([symbol, amount]) => `${amount} ${symbol}`);
      return <span class="amount">has {held.join(', ') || 'nothing'}</span>;
    },
  };
}

function Trial({ compiled, rehearsal }: { compiled: Compiled; rehearsal: Rehearsal }): VNode {
  const [isMovingClock, setMovingClock] = useState(false);
  const view = rehearsal.view();
  const stage = stageOf(rehearsal);
  return (
    <Page
      kicker={KICKER}
      title={titleOf(compiled.artifact)}
      badge={<PresentState instance={view} />}
      lede={
        <>
          The trial's clock stands at <Time ms={view.time} zone={rehearsal.calendar} />.
        </>
      }
      actions={
        <>
          <button onClick={() => setMovingClock(true)}>Move the clock</button>
          <button onClick={() => running.set(undefined)}>Start again</button>
          {BACK}
        </>
      }
    >
      <InstanceSheet view={view} contract={compiled} stage={stage} nowMs={view.time} />
      {isMovingClock && (
        <ClockDialog
          title="Move the clock"
          note="Every deadline on the way takes effect, in its order."
          nowMs={view.time}
          zone={rehearsal.calendar}
          move={(byMs) => stage.skipTo?.(view.time + byMs)}
          onClose={() => setMovingClock(false)}
        />
      )}
    </Page>
  );
}
