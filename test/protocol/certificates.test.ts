import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sodiumVerify } from '../../src/node/sodium.js';
import { quorumOf } from '../../src/protocol/blocks/block.js';
import {
  checkCertificate,
  checkCertifiedHeader,
  followValidatorChanges,
} from '../../src/protocol/blocks/certificates.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { isInList, listRoot, proveInList } from '../../src/protocol/encoding/merkle-list.js';
import { certify, keyNamed, localChain, validatorKeys, validators } from '../support/local-chain.js';
import { throwsCode } from '../support/refusals.js';

const [v0, v1, v2, v3] = validatorKeys;

test('a quorum is more than two thirds', () => {
  assert.equal([1, 2, 3, 4, 6, 7, 100].map(quorumOf), [1, 2, 3, 3, 5, 5, 67]);
});

test('a certificate needs a quorum of distinct validators who signed just that', async () => {
  const local = await localChain();
  const { header } = local.build([local.request({ warp: { by_ms: 1 } })]);
  const trust = { chainId: local.store.chainId, validators, verify: sodiumVerify };
  const check = (certificate, changes) => () =>
    checkCertifiedHeader(trust, { header: { ...header, ...changes }, certificate });
  const good = certify(header, [v0, v1, v3]);
  check(good)();
  throwsCode(check(certify(header, [v0, v1])), 'INVALID_PROOF', 'needs 3');
  throwsCode(check(certify(header, [v0, v1, v1])), 'INVALID_PROOF', 'twice');
  throwsCode(check(certify(header, [v0, v1, keyNamed('stranger')])), 'INVALID_PROOF', 'no validator');
  throwsCode(check({ ...good, round: 1 }), 'INVALID_PROOF', 'false signature');
  throwsCode(check(good, { time: 1 }), 'INVALID_PROOF', 'not the block');
  throwsCode(() => checkCertificate(trust, 'prevote', good), 'INVALID_PROOF', 'false signature');
});

test('trust follows a change of validators, and cannot skip or forge one', async () => {
  const local = await localChain();
  await local.send({ governance: { remove_validators: [v3.publicKey] } }, [v0, v1, v2]);
  const [change] = await local.store.archive.validatorChanges();
  const trust = { chainId: local.store.chainId, validators, verify: sodiumVerify };
  const { header } = local.build([local.request({ warp: { by_ms: 1 } })]);
  const later = { header, certificate: certify(header, [v0, v1, v2]) };
  checkCertifiedHeader(followValidatorChanges(trust, [change]), later);
  throwsCode(() => checkCertifiedHeader(trust, later), 'INVALID_PROOF', 'other validators');
  throwsCode(() => followValidatorChanges(trust, [{ ...change, validators: [validators[3]] }]), 'INVALID_PROOF');
});

test('a list proof holds for its own leaf, index and count alone', () => {
  for (let count = 1; count <= 18; count++) {
    const leaves = Array.from({ length: count }, (_, index) => sha256(`leaf ${index}`));
    const root = listRoot(leaves);
    leaves.forEach((leaf, index) => {
      const proof = proveInList(leaves, index);
      assert.ok(isInList(root, leaf, proof));
      assert.not.ok(isInList(root, sha256('other'), proof));
      for (const change of [{ index: index + 1 }, { count: count + 1 }, { siblings: [...proof.siblings, leaf] }]) {
        assert.not.ok(isInList(root, leaf, { ...proof, ...change }));
      }
    });
  }
});

test.run();
