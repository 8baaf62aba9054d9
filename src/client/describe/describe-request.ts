// Attachments are not signed. Code counts only if it hashes to the contract id that is signed, and a call's agreement
// only if it hashes to the instance id, and an asset's issuer only if it is proved from the chain id.
import * as z from 'zod';
import { doubtAbout } from '../../calendar/choice.js';
import type { Contract } from '../../language/check/contract.js';
import { verifyContract } from '../../language/verify.js';
import { ALL_OTHER_GROUPS, symbolsOfGroups } from '../../ledger/asset-groups.js';
import type { Address } from '../../protocol/keys/address.js';
import { contractId, type ContractCode } from '../../protocol/requests/contract.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import { verifySignature } from '../../protocol/keys/keys.js';
import { readRequest } from '../../protocol/requests/request-checks.js';
import { contractCodeSchema, messageSchema } from '../../protocol/requests/request-schema.js';
import { namedSigners, requestId, type Actions, type Request } from '../../protocol/requests/request.js';
import { decimalsSchema } from '../../protocol/encoding/schemas.js';
import { printable } from '../../protocol/words/text.js';
import { loadProgram } from '../../svm/load/loader.js';
import type { Program } from '../../svm/program.js';
import { agreedDeadlines } from './agreed-deadlines.js';
import { hoursTakenForDays } from './calendar-words.js';
import { originOf, type AssetOrigin } from './asset-origin.js';
import { checkAssetProofs } from '../proofs/asset-proofs.js';
import { describeMessage } from './describe-message.js';
import { readTerms, unreadTerms, type TermContext } from './describe-terms.js';
import type { AssetFacts, ContractFacts, RequestFacts, SignerFacts } from './request-facts.js';
import type { RequestFile } from '../request-file.js';

const attachmentsSchema = z
  .object({
    contract: contractCodeSchema.optional().catch(undefined),
    asset_kinds: z.array(z.object({ symbol: z.string(), decimals: decimalsSchema })).catch([]),
    asset_proofs: z.unknown().optional(),
    agreement: messageSchema.optional().catch(undefined),
  })
  .catch({ asset_kinds: [] });

type Attached = z.infer<typeof attachmentsSchema>;
type Agreement = Actions['agreement'];

/** See `describeRequest`, which loads this file. */
export function factsOf(file: RequestFile): RequestFacts {
  const request = readRequest(file);
  const { message } = request;
  const attached = attachmentsSchema.parse(file.attachments);
  const agreement = message.agreement ?? (message.call && agreementOf(message.call, attached));
  const facts: RequestFacts = {
    request_id: request.id,
    chain_id: message.chain_id,
    action: request.action,
    summary: '',
    expires: message.expires,
    signers: signersOf(request, agreement?.parties ?? {}),
    parties: agreement?.parties ?? {},
    ...(agreement?.calendar && { calendar: agreement.calendar }),
    terms: unreadTerms((message.agreement ?? message.call)?.arguments ?? {}),
    assets: [],
    asset_origins: [],
    payments: Object.entries(message.call?.payments ?? {}).map(([name, paid]) => ({ name, ...paid, asset: null })),
    concerns: [],
  };
  if (message.deploy) readCode(facts, contractId(message.deploy.code), message.deploy.code);
  const context = agreement && readAgreement(facts, agreement, attached);
  if (context && message.agreement) {
    facts.terms = readTerms(context.program.agreement.parameters, message.agreement.arguments ?? {}, context);
    const deadlines = agreedDeadlines(message.agreement.arguments ?? {}, context, message.expires);
    if (deadlines.length > 0) facts.deadlines = deadlines;
    const note = context.contract && attached.contract && hoursTakenForDays(attached.contract, context.calendar);
    if (note) facts.calendar_note = note;
  }
  if (context && message.call) readCall(facts, message.call, context);
  if (message.call && !agreement) facts.concerns.push('The file does not show which contract this instance runs.');
  facts.asset_origins = originsOf(facts, attached);
  facts.summary = describeMessage(message, facts);
  facts.concerns = [...facts.concerns, ...concernsOf(request, facts)].map(printable);
  return facts;
}

function agreementOf(call: Actions['call'], { agreement: message }: Attached): Agreement | undefined {
  return message && attempt(() => requestId(message)) === call.contract_instance_id ? message.agreement : undefined;
}

function originsOf({ assets, chain_id, concerns }: RequestFacts, { asset_proofs }: Attached): AssetOrigin[] {
  const proved =
    asset_proofs === undefined
      ? undefined
      : attempt(
          () => checkAssetProofs(asset_proofs, chain_id),
          (cause) => concerns.push(`The file's proof of who issued its assets does not hold. ${cause}`),
        );
  const bySymbol = new Map(proved?.map((asset) => [asset.symbol, asset]));
  return [...new Set(assets.map(({ symbol }) => symbol))].map((symbol) => originOf(symbol, bySymbol.get(symbol)));
}

function signersOf({ id, message, signatures, signers }: Request, parties: Record<string, Address>): SignerFacts[] {
  return [...new Set([...namedSigners(message), ...signers])].map((address) => {
    const signed = signatures.filter((_, index) => signers[index] === address);
    const holds = signed.every(({ public_key, signature }) => verifySignature(public_key, id, signature));
    return {
      address,
      roles: Object.keys(parties).filter((role) => parties[role] === address),
      signature: signed.length === 0 ? 'missing' : holds ? 'valid' : 'invalid',
    };
  });
}

function readCode(
  facts: RequestFacts,
  id: Hash,
  code: ContractCode | undefined,
): { program: Program; contract: Contract | undefined } | undefined {
  const unread: ContractFacts = { id, verdict: 'not_attached', name: null, source: null };
  if (!code || attempt(() => contractId(code)) !== id) {
    facts.contract = unread;
    const cause = code
      ? 'The attached code is not the contract that the request names'
      : "The contract's code is not attached";
    facts.concerns.push(`${cause}, so what it does cannot be shown.`);
    return undefined;
  }
  const { verdict, concerns, contract, bytecodeMatches } = verifyContract(code);
  const checked = bytecodeMatches ? contract : undefined;
  facts.contract = { ...unread, verdict, ...(checked && { name: checked.name, source: code.source }) };
  facts.concerns.push(...concerns);
  const program = attempt(() => loadProgram(code.bytecode));
  return program && { program, contract: checked };
}

function readAgreement(facts: RequestFacts, agreement: Agreement, attached: Attached): TermContext | undefined {
  const { contract_id, parties, assets = {} } = agreement;
  const held = (holders: string[], symbol: string): AssetFacts => {
    const claimed = attached.asset_kinds.find((kind) => kind.symbol === symbol);
    return { holders, symbol, claimed_decimals: claimed?.decimals ?? null };
  };
  facts.assets = Object.entries(assets).map(([name, symbol]) => held(name === ALL_OTHER_GROUPS ? [] : [name], symbol));
  const code = readCode(facts, contract_id, attached.contract);
  if (!code) return undefined;
  const { parties: roles, assetGroups } = code.program;
  if (roles.length !== Object.keys(parties).length || !roles.every((role) => Object.hasOwn(parties, role))) {
    facts.concerns.push(`The agreement would fail: the contract's parties are ${roles.join(', ')}.`);
  }
  const symbols = attempt(
    () => symbolsOfGroups(assetGroups, assets),
    (cause) => facts.concerns.push(`The agreement would fail. ${cause}`),
  );
  if (symbols) facts.assets = assetGroups.map(({ members }, group) => held(members, symbols[group] ?? ''));
  return { ...code, parties, symbols: symbols ?? [], calendar: agreement.calendar };
}

/** Which of several functions of one name runs depends on the state, so only what they all agree on is given. */
function readCall(facts: RequestFacts, call: Actions['call'], context: TermContext): void {
  const overloads = context.program.functionsByName.get(call.function) ?? [];
  if (overloads.length === 0) facts.concerns.push('The call would fail: the contract has no such function.');
  const [terms, ...others] = overloads.map(({ parameters }) => readTerms(parameters, call.arguments ?? {}, context));
  if (terms && others.every((other) => JSON.stringify(other) === JSON.stringify(terms))) facts.terms = terms;
  for (const payment of facts.payments) {
    const holding = facts.assets.filter(({ holders }) => holders.includes(`${call.function}.${payment.name}`));
    const [symbol, another] = new Set(holding.map((asset) => asset.symbol));
    payment.asset = another === undefined ? (symbol ?? null) : null;
  }
}

function concernsOf({ message }: Request, { signers, terms }: RequestFacts): string[] {
  const named = namedSigners(message);
  const ofSigners = signers.flatMap(({ address, signature }) => [
    ...(signature === 'invalid' ? [`The signature of ${address} does not match: the request was changed since.`] : []),
    ...(message.governance || named.includes(address) ? [] : [`${address} has signed, but is not named in it.`]),
  ]);
  const calendar = message.agreement?.calendar;
  const doubt = calendar && doubtAbout(calendar, Math.max(0, message.expires - LIMITS.expiryMs));
  return [
    ...ofSigners,
    ...(doubt ? [doubt] : []),
    ...terms.flatMap(({ name, problem }) => (problem ? [`The request would fail on ${name}. ${problem}`] : [])),
  ];
}

/** Gives undefined where a stranger's data is refused. */
function attempt<Result>(read: () => Result, report?: (cause: string) => unknown): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    report?.(error.message);
    return undefined;
  }
}
