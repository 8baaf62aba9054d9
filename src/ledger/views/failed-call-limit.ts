/** A call can fail as often as its caller likes, and no party may make the record too large for the others to fetch. */
export const FAILED_CALLS_PER_PARTY = { count: 10_000, length: 16 * 1024 * 1024 };
