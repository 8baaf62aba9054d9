// What is true of the whole site for now: a node that is lost or behind, or a chain that is for development.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useAccounts } from '../keys/keyring.js';
import { ClockDialog } from '../parts/clock-dialog.js';
import { Time } from '../parts/time.js';
import { useCell } from '../state/cell.js';
import { client, connection, useChainTime } from '../state/connection.js';
import { href } from '../state/route.js';
import { FaucetDialog } from './faucet-dialog.js';

const UNWELL = {
  syncing: 'This node is catching up with the network, so what it shows may be out of date.',
  stalled: 'The network is not confirming requests at the moment.',
};

export function Ribbons({ section }: { section: string }): VNode {
  const { status, isLost } = useCell(connection);
  return (
    <>
      {isLost && (
        <div class="ribbon lost" role="alert">
          <div class="row">
            <p>
              <strong>The node cannot be reached.</strong> What you see may be out of date. The page keeps trying.
            </p>
          </div>
        </div>
      )}
      {!isLost && status && status.health !== 'ok' && (
        <div class="ribbon behind" role="status">
          <div class="row">
            <p>
              {UNWELL[status.health]} <a href={href('network')}>See why</a>
            </p>
          </div>
        </div>
      )}
      {/* A trial has a clock and money of its own. */}
      {status?.development && section !== 'try' && <DevelopmentRibbon />}
    </>
  );
}

function DevelopmentRibbon(): VNode {
  const [open, setOpen] = useState<'faucet' | 'warp'>();
  const { acting } = useAccounts();
  const nowMs = useChainTime();
  const close = (): void => setOpen(undefined);
  return (
    <aside class="ribbon" aria-label="Development network">
      <div class="row apart">
        <p>
          <strong>Development network.</strong> Nothing here is real money.
        </p>
        <div class="row roomy">
          <Time ms={nowMs} />
          <button class="plain" onClick={() => setOpen('warp')}>
            Warp time
          </button>
          <button class="plain" onClick={() => setOpen('faucet')}>
            Faucet
          </button>
        </div>
      </div>
      {open === 'faucet' && acting && <FaucetDialog account={acting} onClose={close} />}
      {open === 'warp' && (
        <ClockDialog
          title="Warp time"
          note="This moves the clock of the whole network, for everyone. It cannot be moved back."
          nowMs={nowMs}
          move={(by) => client.warp({ by })}
          onClose={close}
        />
      )}
    </aside>
  );
}
