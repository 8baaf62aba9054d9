import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { describeEntry } from '../../client/index.js';
import type { Account } from '../keys/keyring.js';
import { Dialog, SubmitRow } from '../parts/dialog.js';
import { ChoiceField, Form, TextField } from '../parts/fields.js';
import { Await } from '../parts/problem.js';
import { announce } from '../parts/toast.js';
import { useAssets } from '../state/assets.js';
import { client } from '../state/connection.js';
import { useTask } from '../state/loading.js';

export function FaucetDialog({ account, onClose }: { account: Account; onClose: () => void }): VNode {
  const assets = useAssets();
  const symbols = assets.value?.filter(({ mintable }) => mintable).map(({ symbol }) => symbol) ?? [];
  const [amount, setAmount] = useState('1000');
  const [chosen, choose] = useState<string>();
  const symbol = chosen ?? symbols[0] ?? '';
  const task = useTask();
  const pour = async (): Promise<void> => {
    const receipt = await client.faucet({ account: account.address, amount, symbol });
    announce(describeEntry(receipt, { nameOf: () => account.name }));
    onClose();
  };
  return (
    <Dialog title="Faucet" onClose={onClose}>
      <Form task={task} onSubmit={pour}>
        <p class="faint">Gives {account.name} money to try contracts with.</p>
        <div class="fields">
          <TextField label="Amount" value={amount} onChange={setAmount} />
          <Await loaded={assets}>
            {() => (
              <ChoiceField
                label="Asset"
                choices={symbols.map((each) => [each, each])}
                value={symbol}
                onChange={choose}
              />
            )}
          </Await>
        </div>
        <SubmitRow label="Add funds" isRunning={task.isRunning} isReady={symbol !== ''} onCancel={onClose} />
      </Form>
    </Dialog>
  );
}
