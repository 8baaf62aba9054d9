import * as z from 'zod';
import type { AssetProof, FailedCall, ProvenRecord, RecordStep } from '../../shapes/proofs.js';
import {
  assembleRecord,
  assetSymbolsOf,
  failedCall,
  RECORD_FORMAT,
  recordStep,
  validatorsAt,
  type RecordFacts,
} from '../../ledger/views/record.js';
import { FAILED_CALLS_PER_PARTY } from '../../ledger/views/failed-call-limit.js';
import { certifiedHeaderSchema, validatorChangeSchema } from '../../protocol/blocks/block-schema.js';
import { checkCertifiedHeader, followValidatorChanges } from '../../protocol/blocks/certificates.js';
import { contractId } from '../../protocol/requests/contract.js';
import { encodeEntry, extendHistory, type Entry } from '../../protocol/blocks/entries.js';
import { protocolError } from '../../protocol/error-codes.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import { chainIdOf, genesisSchema } from '../../protocol/blocks/genesis.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { canonicalJson } from '../../protocol/encoding/json.js';
import { repeatVerifier } from '../../protocol/keys/keys.js';
import { isInList } from '../../protocol/encoding/merkle-list.js';
import { checkSignatures, checkSigners, readRequest } from '../../protocol/requests/request-checks.js';
import { contractCodeSchema } from '../../protocol/requests/request-schema.js';
import type { Envelope } from '../../protocol/requests/request.js';
import { countSchema, hashSchema, parseWith } from '../../protocol/encoding/schemas.js';
import type { Verifier } from '../../protocol/keys/signatures.js';
import { checkValueProof } from '../../protocol/state/state-proof.js';
import { STATE_KEYS, type InstanceRecord } from '../../protocol/state/state.js';
import { clientError } from '../error-codes.js';
import { jsonOf } from '../json-input.js';
import type { ProgressMeter } from './record-progress.js';

/** Only what the checks read. The last of them covers every member. */
const factsSchema = z.object({
  format: z.literal('stipula-record'),
  format_version: z.literal([1, RECORD_FORMAT]),
  chain_id: hashSchema,
  instance_id: hashSchema,
  contract: contractCodeSchema,
  history: z.array(z.object({ entry: z.looseObject({}), request: z.unknown().optional() })),
  proof: certifiedHeaderSchema.extend({
    instance: z.looseObject({}),
    pages: z.array(z.string()),
    assets: z.unknown().optional(),
    genesis: genesisSchema,
    validator_changes: z.array(validatorChangeSchema),
  }),
});

const texts = z.array(z.string());

/** What format 2 adds. */
const laterSchema = z.object({
  summary: z.object({ failed_calls: z.object({ cut_short: texts }) }),
  failed_calls: z.array(
    z.object({
      entry: z.looseObject({}),
      request: z.unknown(),
      proof: certifiedHeaderSchema.extend({
        place: z.object({ index: countSchema, count: countSchema, siblings: z.array(hashSchema) }),
      }),
    }),
  ),
  proof: z.object({ assets: z.array(z.object({ proof: z.object({ pages: texts, values: texts }) })) }),
});

type Facts = z.infer<typeof factsSchema>;
type LaterFacts = z.infer<typeof laterSchema>;

/** One record's check, once its header and instance are proved. */
interface Check {
  facts: Facts;
  instance: InstanceRecord;
  verify: Verifier;
  /** Counts one step or failed call. */
  advance: () => Promise<void>;
}

const altered = (cause: string): Error => clientError('INVALID_RECORD', `The record has been altered: ${cause}.`);

/** See `verifyRecord`, which loads this file. */
export async function checkRecord(given: unknown, chainId: Hash, meter: ProgressMeter): Promise<ProvenRecord> {
  const value = jsonOf(given);
  refuseNewerFormat(value);
  const facts = parseWith(factsSchema, value, 'INVALID_RECORD', 'The record');
  const later = facts.format_version === 1 ? undefined : parseWith(laterSchema, value, 'INVALID_RECORD', 'The record');
  const verify = repeatVerifier();
  checkHeader(facts, chainId, verify);
  const instance = provenInstance(facts);
  if (contractId(facts.contract) !== instance.contract_id) throw altered('its contract is not the one agreed on');
  const { length } = facts.history;
  if (length !== instance.step) throw altered(`it has ${length} steps, and the chain ${instance.step}`);

  const total = length + (later?.failed_calls.length ?? 0);
  let done = 0;
  await meter.checked(done, total);
  const check: Check = { facts, instance, verify, advance: () => meter.checked(++done, total) };
  const record = assembleRecord({
    instanceId: facts.instance_id,
    code: facts.contract,
    history: await provenHistory(check),
    proof: { ...facts.proof, instance, assets: undefined },
    later: later && (await provenLater(check, later)),
  });
  const place = firstDifference(value, record, []);
  if (place) throw altered(`${quote(place.join('.'))} is not what its proofs show`);
  return record;
}

function refuseNewerFormat(value: unknown): void {
  const version = z.object({ format_version: z.int() }).safeParse(value).data?.format_version ?? 0;
  if (version <= RECORD_FORMAT) return;
  throw clientError(
    'NEWER_RECORD',
    `The record has format ${version}, and this release reads formats up to ${RECORD_FORMAT}. Upgrade stipula.`,
  );
}

function checkHeader({ chain_id, proof }: Facts, chainId: Hash, verify: Verifier): void {
  if (chain_id !== chainId) {
    throw protocolError('WRONG_CHAIN', `The record is of chain ${chain_id}, not of ${quote(String(chainId))}.`);
  }
  if (chainIdOf(proof.genesis) !== chainId) throw altered("its genesis is not this chain's");
  if (proof.validator_changes.some(({ header }) => header.height >= proof.header.height)) {
    throw altered('it has a change of validators from after its own block');
  }
  const founders = { chainId, validators: proof.genesis.validators, verify };
  checkCertifiedHeader(followValidatorChanges(founders, proof.validator_changes), proof);
}

function provenInstance({ instance_id, proof: { header, pages, instance } }: Facts): InstanceRecord {
  const text = canonicalJson(instance);
  checkValueProof(header.state_hash, STATE_KEYS.instance(instance_id), { pages, values: [text] });
  return JSON.parse(text) as InstanceRecord;
}

/** The running hash covers every entry and their order, and an entry's request id covers the message. */
async function provenHistory({ facts, instance, verify, advance }: Check): Promise<RecordStep[]> {
  const steps: RecordStep[] = [];
  const given = facts.history.map(({ entry, request }) => ({ entry: entry as unknown as Entry, request }));
  const hash = given.reduce((running, { entry }) => extendHistory(running, encodeEntry(entry).hash), facts.instance_id);
  if (hash !== instance.history_hash) throw altered('its history is not the one that the chain certifies');
  for (const { entry, request } of given) {
    const isSigned = entry.type !== 'obligation';
    const signed = isSigned ? provenRequest(request, entry.request_id, verify, `step ${entry.step}`) : undefined;
    steps.push(recordStep(entry, signed));
    await advance();
  }
  return steps;
}

function provenRequest(request: unknown, id: Hash, verify: Verifier, of: string): Envelope {
  try {
    const signed = readRequest(request);
    if (signed.id !== id) throw protocolError('INVALID_PROOF', 'It is not the one in the block.');
    checkSigners(signed);
    checkSignatures(signed, verify);
    return signed;
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    throw altered(`the request of ${of} does not hold. ${error.message.replace(/\.$/, '')}`);
  }
}

async function provenLater(check: Check, later: LaterFacts): Promise<RecordFacts['later']> {
  const parties = new Set(Object.values(check.instance.parties));
  const assets = provenAssets(check, later);
  const failedCalls = await provenFailedCalls(check, later, parties);
  const cutShort = [...parties].filter((party) => later.summary.failed_calls.cut_short.includes(party)).sort();
  // That a party has more is the node's word, which counts only where a node would have had to stop.
  const accused = cutShort.find(
    (party) => !reachLimit(failedCalls.filter(({ request }) => request.message.call?.caller === party)),
  );
  if (accused)
    throw altered(`it says that ${accused} has too many failed calls to list, but lists fewer than the limit`);
  return { assets, failedCalls, cutShort };
}

function reachLimit(calls: FailedCall[]): boolean {
  const { count, length } = FAILED_CALLS_PER_PARTY;
  return calls.length >= count || calls.reduce((sum, call) => sum + JSON.stringify(call).length, 0) >= length;
}

function provenAssets({ facts, instance }: Check, later: LaterFacts): AssetProof[] {
  return assetSymbolsOf(instance).map((symbol, index) => {
    const proof = later.proof.assets[index]?.proof;
    if (proof && checkValueProof(facts.proof.header.state_hash, STATE_KEYS.asset(symbol), proof))
      return { symbol, proof };
    throw altered(`it lacks the proof of who issued ${symbol}`);
  });
}

async function provenFailedCalls(check: Check, later: LaterFacts, parties: Set<string>): Promise<FailedCall[]> {
  const { facts, verify, advance } = check;
  const calls: FailedCall[] = [];
  for (const { entry: given, request, proof } of later.failed_calls) {
    const [entry, name] = [given as unknown as Entry, `failed call ${calls.length + 1}`];
    const { header, certificate, place } = proof;
    const last = calls.at(-1)?.proof;
    if (!isInList(header.receipts_root, encodeEntry(entry).hash, place)) throw altered(`${name} is not in its block`);
    // Calls in one block repeat its certificate.
    if (!last || firstDifference([header, certificate], [last.header, last.certificate], [])) {
      const validators = validatorsAt(facts.proof, header.height);
      checkCertifiedHeader({ chainId: facts.chain_id, validators, verify }, proof);
    }
    const isFailedCall = entry.type === 'call' && entry.status === 'failed' && entry.instance_id === facts.instance_id;
    if (!isFailedCall || !parties.has(entry.caller ?? ''))
      throw altered(`${name} is not a failed call of a party on this instance`);
    const isAfterLast = !last || (header.height - last.header.height || place.index - last.place.index) > 0;
    if (!isAfterLast || header.height > facts.proof.header.height) throw altered(`${name} is out of order`);
    const signed = provenRequest(request, entry.request_id, verify, name);
    calls.push(failedCall({ entry, request: signed, proof }, facts.proof));
    await advance();
  }
  return calls;
}

function firstDifference(given: unknown, proven: unknown, path: string[]): string[] | undefined {
  if (!isContainer(given) || !isContainer(proven)) return given === proven ? undefined : path;
  if (Array.isArray(given) !== Array.isArray(proven)) return path;
  const [givenMembers, provenMembers] = [new Map(Object.entries(given)), new Map(Object.entries(proven))];
  for (const name of new Set([...provenMembers.keys(), ...givenMembers.keys()])) {
    const place = firstDifference(givenMembers.get(name), provenMembers.get(name), [...path, name]);
    if (place) return place;
  }
  return undefined;
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
