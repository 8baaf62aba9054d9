import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog, SubmitRow } from '../parts/dialog.js';
import { Form, TextField } from '../parts/fields.js';
import { CopyButton, download } from '../parts/files.js';
import { Card, Empty, Notice, Page } from '../parts/layout.js';
import { announce } from '../parts/toast.js';
import { useCell } from '../state/cell.js';
import { useTask } from '../state/loading.js';
import { href } from '../state/route.js';
import { addKey, createKey, keys, removeKey, type Key } from './keyring.js';

const NAME_HINT = 'Only this browser knows it. Others see your address.';

export function KeysPage(): VNode {
  const held = useCell(keys);
  const [backedUp, backUp] = useState<Key>();
  return (
    <Page title="Keys" lede="A key is your signature. Whoever has it can sign for you and spend what you hold.">
      <div class="columns">
        <div class="stack loose">
          <Card title="In this browser">
            {held.length === 0 && <Empty>This browser has no key of your own yet.</Empty>}
            {held.length > 0 && (
              <ul class="ruled">
                {held.map((key) => (
                  <KeyRow key={key.address} held={key} onBackUp={() => backUp(key)} />
                ))}
              </ul>
            )}
          </Card>
          <NewKey onMade={backUp} />
          <BringKey />
        </div>
        <HowKeysAreKept />
      </div>
      {backedUp && <Backup held={backedUp} onClose={() => backUp(undefined)} />}
    </Page>
  );
}

function KeyRow({ held, onBackUp }: { held: Key; onBackUp: () => void }): VNode {
  const [isRemoving, setRemoving] = useState(false);
  return (
    <li class="stack tight">
      <h3>
        <a href={href('accounts', held.address)}>{held.name}</a>
      </h3>
      <code class="whole faint">{held.address}</code>
      <div class="row">
        <CopyButton text={held.address} label="Copy address" class="small" />
        <button class="small" onClick={onBackUp}>
          Back up
        </button>
        <button class="small" onClick={() => setRemoving(true)}>
          Remove
        </button>
      </div>
      {isRemoving && <Removal held={held} onClose={() => setRemoving(false)} />}
    </li>
  );
}

function Removal({ held, onClose }: { held: Key; onClose: () => void }): VNode {
  const task = useTask();
  return (
    <Dialog title={`Remove ${held.name}?`} onClose={onClose}>
      <Form task={task} onSubmit={async () => removeKey(held.address)}>
        <p>Without a backup, nobody can ever again sign for this account or spend what it holds.</p>
        <div class="row">
          <button type="button" onClick={onClose}>
            Keep it
          </button>
          <button class="danger">Remove the key</button>
        </div>
      </Form>
    </Dialog>
  );
}

function Backup({ held: { name, backup }, onClose }: { held: Key; onClose: () => void }): VNode {
  const words = backup.split(' ');
  const isPhrase = words.length > 1;
  return (
    <Dialog title={`Back up ${name}`} onClose={onClose}>
      <p>
        {isPhrase ? 'Write these words down, in order. They bring' : 'Keep this secret key somewhere safe. It brings'}{' '}
        the account back in any browser, or with <code>stipula keys {isPhrase ? 'recover' : 'import'}</code>.
      </p>
      {isPhrase ? (
        <ol class="words" aria-label="Recovery phrase">
          {words.map((word) => (
            <li>{word}</li>
          ))}
        </ol>
      ) : (
        <code class="notice whole">{backup}</code>
      )}
      <Notice tone="caution">Show this to nobody. No party, node or operator ever needs it.</Notice>
      <div class="row">
        <button class="primary" onClick={onClose}>
          Done
        </button>
        <button onClick={() => download(`${name}.secret.txt`, `${backup}\n`)}>Save as a file</button>
      </div>
    </Dialog>
  );
}

function NewKey({ onMade }: { onMade: (key: Key) => void }): VNode {
  const [name, setName] = useState('');
  const task = useTask();
  const make = async (): Promise<void> => {
    onMade(await createKey(name));
    setName('');
  };
  return (
    <Card title="Make a new key">
      <Form task={task} onSubmit={make}>
        <TextField label="Name of the new key" hint={NAME_HINT} value={name} onChange={setName} />
        <SubmitRow label="Make a key" isRunning={task.isRunning} />
      </Form>
    </Card>
  );
}

function BringKey(): VNode {
  const [name, setName] = useState('');
  const [backup, setBackup] = useState('');
  const task = useTask();
  const bring = async (): Promise<void> => {
    announce(`You are now acting as ${(await addKey(name, backup)).name}.`);
    setName('');
    setBackup('');
  };
  return (
    <Card title="Bring in a key">
      <Form task={task} onSubmit={bring}>
        <TextField label="What to call it" hint={NAME_HINT} value={name} onChange={setName} />
        <TextField
          label="Recovery phrase"
          hint="The words from a backup or from the stipula command, or a secret key as 64 hex digits."
          rows={3}
          value={backup}
          onChange={setBackup}
        />
        <SubmitRow label="Bring it in" isRunning={task.isRunning} />
      </Form>
    </Card>
  );
}

function HowKeysAreKept(): VNode {
  return (
    <Card title="How keys are kept">
      <p>
        <strong>They stay in this browser.</strong> The page signs here, and sends the node only the signature.
      </p>
      <p>
        <strong>They are not encrypted.</strong> Anyone who can use this browser profile can use them. For a key that
        guards much, use the <code>stipula</code> command, which keeps it under a passphrase and can sign a draft's
        file.
      </p>
      <p>
        <strong>They belong to this site,</strong> {location.host}. Another node's page does not see them, and clearing
        the site's data erases them. So back each one up.
      </p>
      <p>
        <strong>You trust whoever serves this page,</strong> because its code handles your keys. Use a node of your own,
        or of someone you trust.
      </p>
      {!isSecureContext && (
        <Notice tone="caution" title="This connection is not secure">
          The page came over plain HTTP, so anyone on the way could have changed it. Keep no key of value here.
        </Notice>
      )}
    </Card>
  );
}
