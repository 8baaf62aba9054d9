// A record has one form only: its checker builds it again from the proven facts and compares. So nothing in the file
// can be changed, dropped or added unnoticed, not even a signature that a certificate could spare. The exception is a
// failed call that is dropped whole and uncounted, since no hash lists them.
import type { Address } from '../../protocol/keys/address.js';
import { quorumOf, type CertifiedHeader } from '../../protocol/blocks/block.js';
import { codeAlone, type ContractCode } from '../../protocol/requests/contract.js';
import type { Entry } from '../../protocol/blocks/entries.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Envelope } from '../../protocol/requests/request.js';
import type { Validator } from '../../protocol/encoding/schemas.js';
import { inKeyOrder, type KeySignature } from '../../protocol/keys/signatures.js';
import type { InstanceRecord } from '../../protocol/state/state.js';
import { formatInstant } from '../../protocol/values/time.js';
import { loadProgram } from '../../svm/load/loader.js';
import { assetView } from './asset.js';
import { fieldValuesOf, holdingsOf } from './holdings.js';
import type { AssetProof, FailedCall, ProvenRecord, RecordStep } from '../../shapes/proofs.js';

export const RECORD_FORMAT = 2;

export interface RecordFacts {
  instanceId: Hash;
  code: ContractCode;
  history: RecordStep[];
  proof: ProvenRecord['proof'];
  /** What format 1 lacks. */
  later?: { assets: AssetProof[]; failedCalls: FailedCall[]; cutShort: Address[] };
}

type Succession = Pick<ProvenRecord['proof'], 'genesis' | 'validator_changes'>;

/** Those who sign the block at this height. */
export function validatorsAt({ genesis, validator_changes }: Succession, height: number): Validator[] {
  return (validator_changes.findLast(({ header }) => header.height < height) ?? genesis).validators;
}

export function assetSymbolsOf({ kinds }: InstanceRecord): string[] {
  return [...new Set(kinds.map(({ symbol }) => symbol))].sort();
}

export function recordStep(entry: Entry, request: Envelope | undefined): RecordStep {
  return {
    at: formatInstant(entry.time),
    entry: entry.error ? ({ ...entry, error: { code: entry.error.code } } as Entry) : entry,
    ...(request && { request: bareRequest(request) }),
  };
}

export function failedCall({ entry, request, proof }: Omit<FailedCall, 'at'>, succession: Succession): FailedCall {
  const { index, count, siblings } = proof.place;
  return {
    ...recordStep(entry, undefined),
    request: bareRequest(request),
    proof: { ...bareCertified(proof, succession), place: { index, count, siblings } },
  };
}

export function assembleRecord({ instanceId, code, history, proof, later }: RecordFacts): ProvenRecord {
  const { header, instance, pages, genesis, validator_changes: changes } = proof;
  const program = loadProgram(code.bytecode);
  return {
    format: 'stipula-record',
    format_version: later ? RECORD_FORMAT : 1,
    chain_id: header.chain_id,
    instance_id: instanceId,
    summary: {
      as_of: formatInstant(header.time),
      height: header.height,
      contract_id: instance.contract_id,
      state: instance.state,
      parties: instance.parties,
      fields: fieldValuesOf(instance),
      assets: holdingsOf(instance, program),
      deadlines: instance.deadlines.map(({ obligation, due }) => ({ obligation, at: formatInstant(due) })),
      ...(later && {
        issuers: issuersIn(later.assets),
        failed_calls: { count: later.failedCalls.length, cut_short: later.cutShort },
      }),
    },
    contract: codeAlone(code),
    history,
    ...(later && { failed_calls: later.failedCalls }),
    proof: {
      instance,
      pages,
      ...(later && { assets: later.assets }),
      ...bareCertified(proof, proof),
      validator_changes: changes.map((change) => ({ ...bareCertified(change, proof), validators: change.validators })),
      genesis,
    },
  };
}

function issuersIn(assets: AssetProof[]): ProvenRecord['summary']['issuers'] {
  return Object.fromEntries(
    assets.map(({ symbol, proof }) => {
      const { issuer, mintable, supply, decimals } = assetView({ get: () => proof.values[0] }, symbol);
      return [symbol, { issuer, mintable, supply, decimals }];
    }),
  );
}

function bareRequest({ message, signatures }: Envelope): Envelope {
  return { message, signatures: bareSignatures(signatures) };
}

function bareSignatures(signatures: readonly KeySignature[]): KeySignature[] {
  return inKeyOrder(signatures).map(({ public_key, signature }) => ({ public_key, signature }));
}

function bareCertified({ header, certificate }: CertifiedHeader, succession: Succession): CertifiedHeader {
  const { height, round, block_hash } = certificate;
  const quorum = quorumOf(validatorsAt(succession, header.height).length);
  const signatures = bareSignatures(certificate.signatures).slice(0, quorum);
  return { header, certificate: { height, round, block_hash, signatures } };
}
