/** Limits that every chain shares. Those that founders choose are in the genesis file. */
export const LIMITS = {
  jsonDepth: 32,
  /** A deployment carries source, bytecode and interface, so it alone may be large. */
  deployBytes: 4 * 1024 * 1024,
  requestBytes: 64 * 1024,
  nonceLength: 64,
  nameLength: 256,
  validatorNameLength: 64,
  argumentLength: 16 * 1024,
  /** Of a calendar. The zone with the most changes since 1970 that follow no yearly rule has about 300. */
  zoneChanges: 400,
  holidays: 1_000,
  parties: 16,
  sealsPerSpend: 256,
  /** In one block. */
  awaitedInstances: 4,
  validators: 128,
  /** The most that a genesis may allow in a block. */
  blockRequests: 10_000,
  assetDecimals: 18,
  expiryMs: 30 * 24 * 3_600_000,
  /** The last millisecond of the year 9999. */
  timeMs: 253_402_300_799_999,
} as const;
