import { codeAlone } from '../../protocol/requests/contract.js';
import { checkNotSameFile } from '../frame/out-file.js';
import { showFindings } from '../views/findings.js';
import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { withSession } from '../session/session.js';
import { carryOut } from '../signing/carry-out.js';
import type { ReviewInput, SendingInput } from '../signing/options.js';
import { agreeHint } from '../views/contract.js';
import { readContractFile } from './contract-file.js';

interface DeployInput extends SendingInput, ReviewInput {
  file: string;
  as: string;
  timeUnit?: string;
}

export async function deploy(context: Context, input: DeployInput): Promise<Result> {
  const { artifact, isSource } = await readContractFile(input.file, input.timeUnit);
  if (input.out !== undefined) await checkNotSameFile(input.file, input.out);
  showFindings(context, codeAlone(artifact), input, isSource ? input.file : undefined);
  return withSession(context, async (session) => {
    const deployer = session.accounts.addressOf(input.as);
    const { json, text } = await carryOut(session, input, {
      signers: [deployer],
      prepare: (expiry) => session.client.prepareDeploy({ artifact, deployer, ...expiry }),
    });
    const wasSent = input.out === undefined && !input.dryRun;
    return { json, text: [...text, ...(wasSent ? agreeHint(context, artifact.contract_id, artifact.interface) : [])] };
  });
}
