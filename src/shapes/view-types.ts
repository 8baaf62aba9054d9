import type * as z from 'zod';
import type * as shapes from './views.js';

export type { Page } from './views.js';

/** With the height of the block whose state was read. */
export type AtHeight<View> = View & { height: number };

export type Holding = z.infer<typeof shapes.holdings>[string];
export type AccountView = z.infer<typeof shapes.account>;
export type SealView = AccountView['seals'][number];
export type AssetView = z.infer<typeof shapes.asset>;
export type ContractSummary = z.infer<typeof shapes.contractSummary>;
export type ContractView = z.infer<typeof shapes.contract>;
export type InstanceSummary = z.infer<typeof shapes.instanceSummary>;
export type InstanceView = z.infer<typeof shapes.instance>;
export type DeadlineView = z.infer<typeof shapes.deadline>;
export type HistoryEntry = z.infer<typeof shapes.historyEntry>;
export type BlockSummary = z.infer<typeof shapes.blockSummary>;
export type BlockView = z.infer<typeof shapes.block>;
export type SealTrace = z.infer<typeof shapes.sealTrace>;
export type SealOrigin = SealTrace['seals'][number];
export type Identified = z.infer<typeof shapes.identified>;
