import type { VNode } from 'preact';
import type { Artifact } from '../../client/index.js';
import { counted } from '../../protocol/words/english.js';
import { signerOf, useAccounts, type Account } from '../keys/keyring.js';
import { titleOf } from '../parts/contract.js';
import { Dialog, SubmitRow } from '../parts/dialog.js';
import { Form } from '../parts/fields.js';
import { Notice } from '../parts/layout.js';
import { announce } from '../parts/toast.js';
import { client } from '../state/connection.js';
import { useTask } from '../state/loading.js';
import { go, href } from '../state/route.js';

interface DeployDialogProps {
  artifact: Artifact;
  warnings: number;
  onClose: () => void;
}

export function DeployDialog({ artifact, warnings, onClose }: DeployDialogProps): VNode {
  const { acting } = useAccounts();
  const task = useTask();
  const deploy = async ({ address }: Account): Promise<void> => {
    const { contract_id } = await client.deploy({ artifact, signer: await signerOf(address) });
    announce(`${titleOf(artifact)} is deployed.`);
    go(href('contracts', contract_id));
  };
  return (
    <Dialog title={`Deploy ${titleOf(artifact)}`} onClose={onClose}>
      <p>
        Deploying puts the contract on the network, where any parties can make an agreement on it. It binds nobody yet.
      </p>
      <Notice tone="caution" title="The whole text becomes public">
        Comments too, and it can never be changed or removed. Leave out anything confidential.
      </Notice>
      {warnings > 0 && (
        <Notice>The checker has {counted(warnings, 'warning')} on it, which the parties will see.</Notice>
      )}
      {acting ? (
        <Form task={task} onSubmit={() => deploy(acting)}>
          <SubmitRow label={`Sign and deploy as ${acting.name}`} isRunning={task.isRunning} onCancel={onClose} />
        </Form>
      ) : (
        <div class="row">
          <a class="button primary" href={href('keys')}>
            Add a key to sign with
          </a>
          <button onClick={onClose}>Cancel</button>
        </div>
      )}
    </Dialog>
  );
}
