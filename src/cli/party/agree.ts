import { readHolidays } from '../../calendar/holidays.js';
import { isSafeToAgree } from '../../client/describe/request-facts.js';
import { describeInterface, type ContractInterface } from '../../language/emit/interface.js';
import { verifyContract } from '../../language/verify.js';
import { ALL_OTHER_GROUPS } from '../../ledger/asset-groups.js';
import { ledgerError } from '../../ledger/error-codes.js';
import type { Address } from '../../protocol/keys/address.js';
import { protocolError } from '../../protocol/error-codes.js';
import { quote } from '../../protocol/errors.js';
import { listInWords } from '../../protocol/words/english.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { loadProgram } from '../../svm/load/loader.js';
import { inputError } from '../../system/error-codes.js';
import { readTextFile } from '../../system/files.js';
import { showFindings } from '../views/findings.js';
import { commandLine, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { withSession, type Session } from '../session/session.js';
import { carryOut } from '../signing/carry-out.js';
import type { ReviewInput, SendingInput } from '../signing/options.js';
import { refuseUnverified } from '../signing/unverified.js';
import { agreeHint, warningLines } from '../views/contract.js';
import { signerInWords } from '../views/request.js';
import { parseAssignments } from './assignments.js';

interface AgreeInput extends SendingInput, ReviewInput {
  contract: string;
  terms: string[];
  party: string[];
  asset: string[];
  as: string[];
  zone?: string;
  holidays?: string;
}

export async function agree(context: Context, input: AgreeInput): Promise<Result> {
  checkIsId(context, input.contract);
  const named = parseAssignments(input.party, 'Role=ACCOUNT');
  const { zone, holidays: file } = input;
  const holidays = file === undefined ? undefined : readHolidays(await readTextFile(file), file);
  const terms = {
    arguments: parseAssignments(input.terms, 'field=value'),
    assets: assetsOf(input.asset),
    zone,
    holidays,
  };
  return withSession(context, async (session) => {
    const { accounts, client } = session;
    const parties = Object.fromEntries(Object.entries(named).map(([role, who]) => [role, accounts.addressOf(who)]));
    const deployed = await client.contract(input.contract);
    const { verdict, concerns } = verifyContract(deployed);
    // A draft shows these itself.
    if (input.out === undefined || !isSafeToAgree(verdict)) context.output.note(...warningLines(concerns));
    refuseUnverified(verdict, input);
    checkRoles(context, deployed.contract_id, describeInterface(loadProgram(deployed.bytecode)), Object.keys(parties));
    showFindings(context, deployed, input);
    const agreement = { contract: deployed.contract_id, parties, ...terms, allowUnverified: input.allowUnverified };
    return carryOut(session, input, {
      signers: signersOf(session, parties, input),
      prepare: (expiry) => client.prepareAgreement({ ...agreement, ...expiry }),
    });
  });
}

function checkIsId(context: Context, contract: string): void {
  if (/^[0-9a-f]+$/i.test(contract)) return;
  const remedy = /\.(stipula|sb|json)$/i.test(contract)
    ? ['Deploying the file prints that id: ', commandLine(context, 'deploy', contract, '--as', 'KEY')]
    : ['To see the ids: ', commandLine(context, 'list', '--deployed')];
  const error = inputError('USAGE', 'An agreement names a deployed contract by its id, not by its name or file.');
  throw new Failure(error, { text: [remedy] });
}

function assetsOf(words: string[]): Record<string, string> {
  if (words.filter((word) => !word.includes('=')).length > 1) {
    throw inputError('USAGE', 'Only one --asset may be a symbol alone. Name the others, as in --asset bike=BIKE.');
  }
  return parseAssignments(
    words.map((word) => (word.includes('=') ? word : `${ALL_OTHER_GROUPS}=${word}`)),
    'name=SYMBOL',
  );
}

function checkRoles(context: Context, contractId: string, described: ContractInterface, given: string[]): void {
  const roles = described.parties;
  const unknown = given.find((role) => !roles.includes(role));
  const unfilled = roles.filter((role) => !given.includes(role));
  if (unknown === undefined && unfilled.length === 0) return;
  const message =
    unknown === undefined
      ? `Nobody is named for ${listInWords(unfilled)}. Give --party for each of ${listInWords(roles)}.`
      : `The contract has no party ${quote(unknown)}.${didYouMean(unknown, roles)} Its parties are ${listInWords(roles)}.`;
  throw new Failure(ledgerError('WRONG_PARTIES', message), { text: agreeHint(context, contractId, described) });
}

function signersOf({ accounts }: Session, parties: Record<string, Address>, input: AgreeInput): Address[] {
  const all = [...new Set(Object.values(parties))];
  const chosen = [...new Set(input.as.map((account) => accounts.addressOf(account)))];
  const stranger = chosen.find((address) => !all.includes(address));
  if (stranger !== undefined) {
    const message = `${accounts.label(stranger)} is not a party, so that key cannot sign. Give --as the key of a party.`;
    throw protocolError('UNEXPECTED_SIGNATURE', message);
  }
  for (const address of chosen) accounts.checkHeld(address);
  const signers = chosen.length > 0 ? chosen : all.filter((address) => accounts.holds(address));
  const missing = all.filter((address) => !signers.includes(address));
  if (missing.length === 0 || input.out !== undefined || input.dryRun) return signers;
  const who = missing.map((address) =>
    signerInWords({ address, roles: Object.keys(parties).filter((role) => parties[role] === address) }, accounts),
  );
  const remedy = 'Add --out draft.json to write a draft, and pass it on for "stipula sign".';
  const message = `The agreement also needs the signature of ${listInWords(who)}, so nothing was sent.\n${remedy}`;
  throw new Failure(protocolError('MISSING_SIGNATURE', message), { json: { missing } });
}
