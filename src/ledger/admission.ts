// The entry checks that depend on time or membership. They read no contract or seal. Two honest nodes can differ on
// them, so a refusal here never counts against the peer that relayed the request.
import { isDevelopmentAddress } from '../protocol/keys/development-keys.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import { LIMITS } from '../protocol/limits.js';
import type { Request } from '../protocol/requests/request.js';
import type { Rules } from '../protocol/rules.js';
import { STATE_KEYS } from '../protocol/state/state.js';
import { formatInstant } from '../protocol/values/time.js';
import { ledgerError, protocolTooOld } from './error-codes.js';
import { checkQuorum, wellKnownNewcomer } from './governance.js';
import { currentRules, findMember, type Readable } from './records.js';

/** Throws unless a block made on `state` at `timeMs` may include the request. A block gives its own `rules`. */
export function checkAdmission(
  state: Readable,
  genesis: Genesis,
  timeMs: number,
  request: Request,
  rules?: Rules,
): void {
  checkExpiry(request, timeMs);
  const height = includedAt(state, request);
  if (height !== undefined) throw ledgerError('ALREADY_INCLUDED', `Request ${request.id} is in block ${height}.`);
  if (request.message.agreement?.calendar) checkCalendarAllowed(rules ?? currentRules(state));
  if (!genesis.development) refuseDevelopmentFeatures(request);
  if (request.action === 'governance') checkQuorum(state, request);
  else checkMembership(state, genesis, request);
}

export function checkCalendarAllowed({ hasCalendars }: Rules): void {
  if (!hasCalendars) throw protocolTooOld("An agreement's time zone or list of holidays");
}

/** Known until the request expires. */
export function includedAt(state: Readable, { id, message }: Request): number | undefined {
  const height = state.get(STATE_KEYS.used(message.expires, id));
  return height === undefined ? undefined : Number(height);
}

function checkExpiry({ message: { expires } }: Request, timeMs: number): void {
  if (expires > timeMs && expires - timeMs <= LIMITS.expiryMs) return;
  const [expiry, now] = [formatInstant(expires), formatInstant(timeMs)];
  throw expires <= timeMs
    ? ledgerError('EXPIRED', `The request expired at ${expiry}; chain time is ${now}. Write and sign a new one.`)
    : ledgerError('EXPIRY_TOO_FAR', `The request expires at ${expiry}, over 30 days after chain time, ${now}.`);
}

function refuseDevelopmentFeatures({ action, signers, message }: Request): void {
  if (action === 'faucet' || action === 'warp') {
    throw ledgerError('DEVELOPMENT_ONLY', `Only a development chain has a ${action}, and this is not one.`);
  }
  const wellKnown = signers.find(isDevelopmentAddress) ?? (message.governance && wellKnownNewcomer(message.governance));
  if (wellKnown) {
    throw ledgerError(
      'DEVELOPMENT_ONLY',
      `Everybody knows the key of ${wellKnown}, so only development chains take it.`,
    );
  }
}

function checkMembership(state: Readable, { access }: Genesis, { action, signers }: Request): void {
  const needsIssuer = access.issue === 'members' && (action === 'issue' || action === 'mint');
  if (access.requests === 'anyone' && !needsIssuer) return;
  for (const address of signers) {
    const member = findMember(state, address);
    if (member && (member.may_issue || !needsIssuer)) continue;
    const right = needsIssuer ? 'issue assets' : 'send requests';
    throw ledgerError('NOT_A_MEMBER', `${address} may not ${right} on this chain. The validators can allow it.`);
  }
}
