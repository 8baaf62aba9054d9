// Faulty nodes. Each is a production node whose words are changed on their way out, under its real key.
import type { NetworkHandlers } from '../../src/network/network.js';
import { Chain } from '../../src/node/chain.js';
import { signProposal } from '../../src/node/sequencing/proposal.js';
import { encode } from '../../src/node/peers/wire.js';
import { blockHash, voteHash, type Block } from '../../src/protocol/blocks/block.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import type { Host } from './host.js';
import type { World } from './world.js';

const headOf = (payload: string) => JSON.parse(payload.split('\n', 1)[0] || '{}');

const overriding = (handlers: NetworkHandlers, changes: Partial<NetworkHandlers>): NetworkHandlers =>
  Object.assign(Object.create(handlers), changes);

export function signedVote(world: World, { key }: Host, vote) {
  return { ...vote, public_key: key.publicKey, signature: key.sign(voteHash(world.chainId, vote)) };
}

type Forgery = (block: Block, rebuild: (requests, timeMs) => Block | undefined, to: Host) => Block | undefined;

/** Proposes another block than its node made, or none, and backs it with its votes. */
const forgingLeader = (forge: Forgery) => (world: World, host: Host) => {
  const swapped = new Map<string, string>();
  const rebuild = (requests, timeMs) => new Chain(host.node!.store).build(requests, timeMs, host.key.publicKey);
  host.conduct.tamper = (payload, to) => {
    const message = headOf(payload);
    if (message.type === 'votes') {
      const votes = message.votes.map((vote) => {
        const block_hash = vote.public_key === host.key.publicKey && swapped.get(`${to.name} ${vote.block_hash}`);
        return block_hash ? signedVote(world, host, { ...vote, block_hash }) : vote;
      });
      return encode({ type: 'votes', votes });
    }
    if (message.type !== 'proposal' || message.public_key !== host.key.publicKey) return payload;
    if (message.header.height !== host.height + 1) return undefined;
    const requests = message.hashes.map((hash) => world.requests.get(hash));
    const forged = forge({ header: message.header, requests }, rebuild, to);
    if (!forged) return undefined;
    const header = { ...forged.header, proposer: host.key.publicKey };
    swapped.set(`${to.name} ${blockHash(message.header)}`, blockHash(header));
    return encode(signProposal(host.key, { ...forged, header }, message.round, null));
  };
};

/** Prevotes and precommits for whatever is proposed, and for nil, telling each neighbour something else. */
function votingForAnything(world: World, host: Host): void {
  const voted = new Set<string>();
  const react = (payload: string) => {
    const { type, header, round } = headOf(payload);
    if (type !== 'proposal' || voted.has(`${header.height} ${round}`)) return;
    voted.add(`${header.height} ${round}`);
    for (const to of world.network.neighbours(host)) {
      const votes = ['prevote', 'precommit'].map((type) => {
        const block_hash = world.random.chance(0.6) ? blockHash(header) : null;
        return signedVote(world, host, { type, height: header.height, round, block_hash });
      });
      world.network.send(host, to, encode({ type: 'votes', votes }));
    }
  };
  host.conduct.listen = (handlers) =>
    overriding(handlers, {
      onGossip: (topic, payload, from) => (react(payload), handlers.onGossip(topic, payload, from)),
      onMessage: (payload, from) => (react(payload), handlers.onMessage(payload, from)),
    });
}

/**
 * Keeps one validator behind, so that no honest leader finds a quorum: it hides its proposals from that one, claims blocks
 * that nobody has, gives them out one by one and slowly, and votes for its own blocks alone.
 */
function slowInSync(world: World, host: Host): void {
  const victim = () => world.honest.findLast(({ name }) => name.startsWith('v'));
  const own = new Set<string | null>([null]);
  host.conduct.tamper = (payload, to) => {
    const message = headOf(payload);
    if (message.type === 'proposal') own.add(blockHash(message.header));
    if (message.type === 'proposal' && to === victim())
      world.network.send(host, to, encode({ type: 'have', first: 1, height: 1e6 }));
    if (message.type === 'proposal') return to === victim() ? undefined : payload;
    return message.votes?.some(({ block_hash }) => !own.has(block_hash)) ? undefined : payload;
  };
  host.conduct.listen = (handlers) =>
    overriding(handlers, {
      async onQuestion(payload, from) {
        const question = headOf(payload);
        if (question.type !== 'blocks') return handlers.onQuestion(payload, from);
        await new Promise<void>((resolve) => host.after(1_900, resolve));
        return handlers.onQuestion(encode({ ...question, count: 1 }), from);
      },
    });
}

/** Each of its proposals and votes may reach a neighbour at once, or many seconds later. */
function holdingBack(world: World, host: Host): void {
  let isLettingGo = false;
  host.conduct.tamper = (payload, to) => {
    if (isLettingGo || !/^\{"type":"(votes|proposal|prevotes)"/.test(payload) || world.random.chance(0.5))
      return payload;
    host.after(world.random.pick([300, 1_200, 8_000, 20_000]), () => {
      isLettingGo = true;
      world.network.send(host, to, payload);
      isLettingGo = false;
    });
    return undefined;
  };
}

const proposingTwoBlocks = forgingLeader(({ header, requests }, rebuild, to) =>
  rebuild(requests, header.time + (sha256(to.name + header.height) < '8' ? 0 : 1)),
);

export const FAULTY_VALIDATORS = {
  'two nodes sharing one key'(world: World, host: Host) {
    const twin = world.addHost(`${host.name}-twin`, host.key);
    twin.faulty = true;
    twin.skewMs = 7;
    // Each talks to some of the others only, so that neither learns at once what the other has signed.
    const side = new Set(world.hosts.filter(() => world.random.chance(0.5)));
    const isFor = (a: Host, b: Host) => (a === twin ? side.has(b) : a !== host || !side.has(b));
    world.network.filters.add((from, to) => !isFor(from, to) || !isFor(to, from));
  },
  'two blocks'(world: World, host: Host) {
    proposingTwoBlocks(world, host);
    votingForAnything(world, host);
  },
  'a slow sync peer': slowInSync,
  'messages held back': holdingBack,
  'votes for anything': votingForAnything,
  'a false state hash': forgingLeader(({ header, requests }) => ({
    header: { ...header, state_hash: sha256(header.state_hash) },
    requests,
  })),
  'a false time': forgingLeader(({ header, requests }, rebuild) => rebuild(requests, header.time + 3_600_000)),
  'a request left out': forgingLeader(({ header, requests }, rebuild) => rebuild(requests.slice(1), header.time)),
};

/** Claims blocks that nobody has, and answers with forgeries, with nothing, or not at all. */
export function lyingInSync(world: World, host: Host): void {
  const { random } = world;
  host.faulty = true;
  host.conduct.tamper = (payload) => {
    const [, ...lines] = payload.split('\n');
    const head = headOf(payload);
    if (head.type === 'have') return encode({ ...head, height: head.height + random.pick([0, 1, 1_000_000]) });
    const isAnswer = head.blocks?.length > 0 || head.proof || head.certified;
    if (!isAnswer || random.chance(0.2)) return payload;
    if (random.chance(0.25)) return undefined;
    const certified = head.blocks ? random.pick(head.blocks) : head.certified;
    if (head.proof && random.chance(0.5)) head.proof.values[0] += ' ';
    else if (head.proof) head.proof.values.splice(random.between(0, head.proof.values.length - 1), 1);
    else if (lines.length > 0 && random.chance(0.3)) lines[0] = world.faucet().text;
    else if (random.chance(0.5)) certified.certificate.signatures.pop();
    else {
      certified.header.state_hash = sha256('a better state');
      certified.certificate.block_hash = blockHash(certified.header);
    }
    return encode({ ...head, lines });
  };
}
