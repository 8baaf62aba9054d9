import { StipulaError } from '../protocol/errors.js';

export const NETWORK_ERRORS = {
  INVALID_PEER_ADDRESS: 'The text is not the TCP multiaddr of a peer.',
  PORT_IN_USE: 'Another program listens on the port.',
  CANNOT_LISTEN: 'The address is not one of this machine, or may not be used.',
  PEER_UNREACHABLE: 'The peer is not connected, or did not answer in time.',
  PEER_REFUSED: 'The peer would not answer the question.',
  WRONG_PEER: 'Another peer answers at the address than the one that it names.',
} as const;

export function networkError(code: keyof typeof NETWORK_ERRORS, message: string): StipulaError {
  return new StipulaError(code, message);
}

const HOST_FLAGS = { '--port': '--host', '--p2p-port': '--listen' } as const;
export type PortFlag = keyof typeof HOST_FLAGS;

/** `place` begins a sentence. `flag` is the option with which an operator chooses another port. */
export function listenError(place: string, flag: PortFlag, detail: string): StipulaError {
  if (detail.includes('EADDRINUSE')) {
    return networkError(
      'PORT_IN_USE',
      `${place} is already in use. Stop what uses it, or choose another with ${flag}.`,
    );
  }
  const cause = /EACCES|EPERM/.test(detail)
    ? `is not open to this user. Choose one above 1023 with ${flag}`
    : `is not on this machine. Give one of its own addresses with ${HOST_FLAGS[flag]}`;
  return networkError('CANNOT_LISTEN', `${place} ${cause}.`);
}
