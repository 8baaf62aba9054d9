export const USUAL_PARTS = ['throughput', 'single', 'latency', 'startup'] as const;
export const PARTS = [...USUAL_PARTS, 'growth', 'overload', 'deadlines', 'sync', 'sixteen'] as const;
export type Part = (typeof PARTS)[number];
