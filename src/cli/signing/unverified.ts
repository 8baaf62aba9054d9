import { clientError } from '../../client/error-codes.js';
import { isSafeToAgree, type ContractFacts } from '../../client/describe/request-facts.js';
import type { ReviewInput } from './options.js';

const CAUSES = {
  differs: 'The contract may not do what its source says, so nothing was signed. Ask for it to be deployed again',
  newer_compiler: 'The contract names a newer compiler, so nothing was signed. Upgrade stipula',
  not_attached:
    'The file does not hold the contract that it names, so nothing was signed. Ask its sender for a new draft',
};

export function refuseUnverified(verdict: ContractFacts['verdict'] | undefined, input: ReviewInput): void {
  if (input.allowUnverified || isSafeToAgree(verdict)) return;
  const cause = CAUSES[verdict ?? 'not_attached'];
  throw clientError('CONTRACT_UNVERIFIED', `${cause}, or add --allow-unverified to sign all the same.`);
}
