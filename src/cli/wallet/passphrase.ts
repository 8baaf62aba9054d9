// A passphrase comes from the environment, a file or the terminal, and never from an argument, which others can see.
import type { SecretKey } from '../../protocol/keys/keys.js';
import { commandError } from '../error-codes.js';
import { readTextFile } from '../../system/files.js';
import type { Context } from '../frame/context.js';
import { askSecret, hasTerminal } from '../frame/prompt.js';
import { isEncrypted, openKeyFile, type KeyFile } from './key-file.js';

const ATTEMPTS = 3;
const WAYS = 'Set STIPULA_PASSPHRASE, or STIPULA_PASSPHRASE_FILE to a file that holds it';

async function scriptedPassphrase({ host: { env } }: Context): Promise<string | undefined> {
  if (env.STIPULA_PASSPHRASE) return env.STIPULA_PASSPHRASE;
  if (!env.STIPULA_PASSPHRASE_FILE) return undefined;
  const [line] = (await readTextFile(env.STIPULA_PASSPHRASE_FILE)).split('\n');
  if (line) return line;
  throw commandError('PASSPHRASE_NEEDED', `The first line of ${env.STIPULA_PASSPHRASE_FILE} is empty. Put it there.`);
}

export async function choosePassphrase(context: Context): Promise<string> {
  const scripted = await scriptedPassphrase(context);
  if (scripted !== undefined) return scripted;
  const without = 'add --no-passphrase to store the key unencrypted';
  if (!hasTerminal(context)) {
    const message = `A new key needs a passphrase, and there is no terminal to ask on.\n${WAYS}, or ${without}.`;
    throw commandError('PASSPHRASE_NEEDED', message);
  }
  const passphrase = await askSecret(context, 'Choose a passphrase (it is not shown):');
  if (passphrase === '') throw commandError('PASSPHRASE_NEEDED', `The passphrase is empty. Type one, or ${without}.`);
  if (passphrase === (await askSecret(context, 'Type it again:'))) return passphrase;
  throw commandError('WRONG_PASSPHRASE', 'The two passphrases differ, so no key was stored. Try again.');
}

/** `name` is what the user calls the key. */
export async function unlock(context: Context, file: KeyFile, name: string): Promise<SecretKey> {
  const known = isEncrypted(file) ? await scriptedPassphrase(context) : '';
  if (known === undefined && !hasTerminal(context)) {
    const message = `The key ${name} is encrypted, and there is no terminal to ask for its passphrase on.\n${WAYS}.`;
    throw commandError('PASSPHRASE_NEEDED', message);
  }
  let secretKey = known === undefined ? undefined : openKeyFile(file, known);
  for (let attempt = 0; !secretKey && hasTerminal(context) && attempt < ATTEMPTS; attempt++) {
    const question = `${attempt > 0 ? 'That is not it. ' : ''}Passphrase of ${name}:`;
    secretKey = openKeyFile(file, await askSecret(context, question));
  }
  if (secretKey) return secretKey;
  const remedy = 'If it is lost, "stipula keys recover" makes the key again from its words.';
  throw commandError('WRONG_PASSPHRASE', `The passphrase does not open the key ${name}. ${remedy}`);
}
