import * as z from 'zod';
import type { ProvenRecord, RecordStep } from '../ledger/views/proofs.js';
import { assembleRecord, RECORD_FORMAT, recordStep } from '../ledger/views/record.js';
import { certifiedHeaderSchema, validatorChangeSchema } from '../protocol/block-schema.js';
import { checkCertifiedHeader, followValidatorChanges } from '../protocol/certificates.js';
import { contractId } from '../protocol/contract.js';
import { encodeEntry, extendHistory, type Entry } from '../protocol/entries.js';
import { protocolError } from '../protocol/error-codes.js';
import { quote, StipulaError } from '../protocol/errors.js';
import { chainIdOf, genesisSchema } from '../protocol/genesis.js';
import type { Hash } from '../protocol/hash.js';
import { canonicalJson } from '../protocol/json.js';
import { verifySignature } from '../protocol/keys.js';
import { checkSignatures, checkSigners, readRequest } from '../protocol/request-checks.js';
import { contractCodeSchema } from '../protocol/request-schema.js';
import { hashSchema, parseWith } from '../protocol/schemas.js';
import { checkValueProof } from '../protocol/state-proof.js';
import { STATE_KEYS, type InstanceRecord } from '../protocol/state.js';
import { clientError } from './error-codes.js';
import { jsonOf } from './json-input.js';

/** Only what the checks read. The last of them covers every member. */
const factsSchema = z.object({
  format: z.literal('stipula-record'),
  format_version: z.literal(RECORD_FORMAT),
  chain_id: hashSchema,
  instance_id: hashSchema,
  contract: contractCodeSchema,
  history: z.array(z.object({ entry: z.looseObject({}), request: z.unknown().optional() })),
  proof: certifiedHeaderSchema.extend({
    instance: z.looseObject({}),
    pages: z.array(z.string()),
    genesis: genesisSchema,
    validator_changes: z.array(validatorChangeSchema),
  }),
});

type Facts = z.infer<typeof factsSchema>;

const altered = (cause: string): Error => clientError('INVALID_RECORD', `The record has been altered: ${cause}.`);

/** See `verifyRecord`, which loads this file. */
export function checkRecord(given: unknown, chainId: Hash): ProvenRecord {
  const value = jsonOf(given);
  refuseNewerFormat(value);
  const facts = parseWith(factsSchema, value, 'INVALID_RECORD', 'The record');
  checkHeader(facts, chainId);
  const instance = provenInstance(facts);
  if (contractId(facts.contract) !== instance.contract_id) throw altered('its contract is not the one agreed on');
  const record = assembleRecord({
    instanceId: facts.instance_id,
    code: facts.contract,
    history: provenHistory(facts, instance),
    proof: { ...facts.proof, instance },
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
    `The record has format ${version}, and this release reads format ${RECORD_FORMAT}. Upgrade stipula.`,
  );
}

function checkHeader({ chain_id, proof }: Facts, chainId: Hash): void {
  if (chain_id !== chainId) {
    throw protocolError('WRONG_CHAIN', `The record is of chain ${chain_id}, not of ${quote(String(chainId))}.`);
  }
  if (chainIdOf(proof.genesis) !== chainId) throw altered("its genesis is not this chain's");
  if (proof.validator_changes.some(({ header }) => header.height >= proof.header.height)) {
    throw altered('it has a change of validators from after its own block');
  }
  const founders = { chainId, validators: proof.genesis.validators, verify: verifySignature };
  checkCertifiedHeader(followValidatorChanges(founders, proof.validator_changes), proof);
}

function provenInstance({ instance_id, proof: { header, pages, instance } }: Facts): InstanceRecord {
  const text = canonicalJson(instance);
  checkValueProof(header.state_hash, STATE_KEYS.instance(instance_id), { pages, values: [text] });
  return JSON.parse(text) as InstanceRecord;
}

/** The running hash covers every entry and their order, and an entry's request id covers the message. */
function provenHistory({ instance_id, history }: Facts, instance: InstanceRecord): RecordStep[] {
  if (history.length !== instance.step) throw altered(`it has ${history.length} steps, and the chain ${instance.step}`);
  const steps = history.map(({ entry, request }) => ({ entry: entry as unknown as Entry, request }));
  const hash = steps.reduce((running, { entry }) => extendHistory(running, encodeEntry(entry).hash), instance_id);
  if (hash !== instance.history_hash) throw altered('its history is not the one that the chain certifies');
  return steps.map(({ entry, request }) => {
    if (entry.type === 'obligation') return recordStep(entry, undefined);
    try {
      const signed = readRequest(request);
      if (signed.id !== entry.request_id) throw protocolError('INVALID_PROOF', 'It is not the one that was applied.');
      checkSigners(signed);
      checkSignatures(signed, verifySignature);
      return recordStep(entry, signed);
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      throw altered(`the request of step ${entry.step} does not hold. ${error.message.replace(/\.$/, '')}`);
    }
  });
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
