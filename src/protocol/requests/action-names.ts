/** What a request can do. Apart from the schemas, so that knowing them does not load zod. */
export const ACTION_NAMES = [
  'call',
  'agreement',
  'deploy',
  'issue',
  'mint',
  'merge',
  'governance',
  'faucet',
  'warp',
] as const;
