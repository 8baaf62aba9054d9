// A block may hold a request that is costly to read, and a node must then read it. It need not read one that a peer made up.
import { domainHash, type Hash } from '../../protocol/encoding/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import { requestsRoot } from '../chain.js';
import { isDense } from './dense-json.js';
import { invalidMessage, MOST_VALUES, type Answer, type Question } from './wire.js';

const [OPENING, MIDDLE] = ['{"message":', ',"signatures":'];

/** Holds the requests of a dense answer against the hashes that name them, without parsing any. */
export function checkIfDense(question: Question, answer: Answer<Question['type']>): void {
  const { lines = [], blocks = [] } = answer as Partial<Answer<'blocks'>>;
  if (!isDense(lines, MOST_VALUES.requests)) return;
  const requests = lines.map(hashesOf);
  const asked = new Set(question.type === 'bodies' ? question.hashes : []);
  const isGenuine =
    question.type === 'blocks'
      ? blocks.every((block) => requestsRoot(requests.splice(0, block.requests)) === block.header.requests_root)
      : requests.every(({ id, envelopeHash }) => asked.has(id) || asked.has(envelopeHash));
  if (!isGenuine) throw invalidMessage('holds what nobody asked for');
}

/** As `toRequest` gives them, for a line in canonical JSON. */
export function hashesOf(line: string): { id: Hash; envelopeHash: Hash } {
  const middle = line.lastIndexOf(MIDDLE);
  const signatures = line.slice(middle + MIDDLE.length, -1);
  if (!line.startsWith(OPENING) || middle < 0 || signatures.length > LIMITS.requestBytes) {
    throw invalidMessage('holds a request that is not in canonical JSON');
  }
  const id = domainHash('request', line.slice(OPENING.length, middle));
  return { id, envelopeHash: domainHash('envelope', id + signatures) };
}
