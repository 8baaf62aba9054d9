// A record has one form only: its checker builds it again from the proven facts and compares. So nothing in the file
// can be changed, dropped or added unnoticed, not even a signature that a certificate could spare.
import { quorumOf, type Certificate } from '../../protocol/block.js';
import { codeAlone, type ContractCode } from '../../protocol/contract.js';
import type { Entry } from '../../protocol/entries.js';
import type { Hash } from '../../protocol/hash.js';
import type { Envelope } from '../../protocol/request.js';
import { inKeyOrder, type KeySignature } from '../../protocol/signatures.js';
import { formatInstant } from '../../protocol/time.js';
import { loadProgram } from '../../svm/loader.js';
import { fieldValuesOf, holdingsOf } from './holdings.js';
import type { ProvenRecord, RecordStep } from './proofs.js';

export const RECORD_FORMAT = 1;

export interface RecordFacts {
  instanceId: Hash;
  code: ContractCode;
  history: RecordStep[];
  proof: ProvenRecord['proof'];
}

export function recordStep(entry: Entry, request: Envelope | undefined): RecordStep {
  return {
    at: formatInstant(entry.time),
    entry: entry.error ? ({ ...entry, error: { code: entry.error.code } } as Entry) : entry,
    ...(request && { request: { message: request.message, signatures: bareSignatures(request.signatures) } }),
  };
}

export function assembleRecord({ instanceId, code, history, proof }: RecordFacts): ProvenRecord {
  const { header, certificate, instance, pages, genesis, validator_changes: changes } = proof;
  const program = loadProgram(code.bytecode);
  const signersAfter = (changeCount: number): number => (changes[changeCount - 1] ?? genesis).validators.length;
  return {
    format: 'stipula-record',
    format_version: RECORD_FORMAT,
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
    },
    contract: codeAlone(code),
    history,
    proof: {
      instance,
      pages,
      header,
      certificate: bareQuorum(certificate, signersAfter(changes.length)),
      validator_changes: changes.map((change, index) => ({
        header: change.header,
        certificate: bareQuorum(change.certificate, signersAfter(index)),
        validators: change.validators,
      })),
      genesis,
    },
  };
}

function bareSignatures(signatures: readonly KeySignature[]): KeySignature[] {
  return inKeyOrder(signatures).map(({ public_key, signature }) => ({ public_key, signature }));
}

function bareQuorum({ height, round, block_hash, signatures }: Certificate, validatorCount: number): Certificate {
  return { height, round, block_hash, signatures: bareSignatures(signatures).slice(0, quorumOf(validatorCount)) };
}
