import type * as z from 'zod';
import type * as shapes from './proofs.js';

export type ReceiptProof = z.infer<typeof shapes.receiptProof>;
export type AccountProof = z.infer<typeof shapes.accountProof>;
export type AssetProof = AccountProof['assets'][number];
/** An instance's whole life, with all that it takes to check it from the chain's id alone. */
export type ProvenRecord = z.infer<typeof shapes.record>;
export type RecordStep = ProvenRecord['history'][number];
export type FailedCall = NonNullable<ProvenRecord['failed_calls']>[number];
