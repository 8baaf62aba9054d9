import type { Artifact } from '../../language/emit/artifact.js';
import { addressOf, type Address } from '../../protocol/keys/address.js';
import { codeAlone } from '../../protocol/requests/contract.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Action } from '../../protocol/requests/request.js';
import { compile } from '../compile.js';
import type { Connection } from '../connection/connection.js';
import { clientError } from '../error-codes.js';
import { invalidOption } from '../errors.js';
import type { RequestFile } from '../request-file.js';
import type { Signer } from '../signer.js';
import { prepare, type MessageOptions } from './prepare.js';
import { perform, type SendOptions } from './submit.js';

/** In Node, `file` says where the source lies, so that what it imports can be found. */
type Deployable = { artifact: Artifact } | { source: string; file?: string };

export type DeployParameters = Deployable & SendOptions & { signer: Signer };
export type PrepareDeployParameters = Deployable & MessageOptions & { deployer: Address };
export type DeployReceipt = Receipt & { contract_id: Hash };

/**
 * Puts a contract's code on the chain. Deploying what is there already succeeds, with the same id.
 *
 * @example
 * const { contract_id } = await client.deploy({ source, signer: alice });
 */
export async function deploy(connection: Connection, parameters: DeployParameters): Promise<DeployReceipt> {
  const { signer } = parameters;
  const action = await deployment(parameters, addressOf(signer.publicKey));
  return (await perform(connection, action, [signer], parameters)) as DeployReceipt;
}

export async function prepareDeploy(connection: Connection, parameters: PrepareDeployParameters): Promise<RequestFile> {
  return prepare(connection, { ...parameters, action: await deployment(parameters, parameters.deployer) });
}

async function deployment(given: Deployable, deployer: Address): Promise<Action> {
  const { source, file, artifact: ready }: { source?: string; file?: string; artifact?: Artifact } = given;
  if ((source === undefined) === (ready === undefined)) throw invalidOption('Give either `source` or `artifact`.');
  const artifact = ready ?? (await compiled(source ?? '', file));
  const { metadataOf } = await import('../../language/emit/artifact.js');
  return { deploy: { deployer, code: codeAlone(artifact), metadata: metadataOf(artifact) } };
}

async function compiled(source: string, file: string | undefined): Promise<Artifact> {
  const result = await compile(source, { file });
  if (result.ok) return result.artifact;
  const { renderDiagnostics } = await import('../../language/render.js');
  throw clientError('COMPILE_FAILED', renderDiagnostics(result.diagnostics, source, file ?? 'source'));
}
