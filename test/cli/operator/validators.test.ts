import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { User } from '../../support/command.js';
import { keyNamed, validatorKeys } from '../../support/local-chain.js';
import { onNode } from '../../support/served-node.js';

test(
  'the list has the members, over several pages, and an upgrade that is to come',
  onNode(async (served) => {
    const user = new User({ STIPULA_NODE: served.url });
    const before = await user.json('validators');
    assert.equal([before.quorum, before.members, before.upgrade], [1, [], null]);

    const members = Array.from({ length: 60 }, (_, index) => ({
      address: keyNamed(`m${index}`).address,
      may_issue: index === 0,
    }));
    const upgrade = { protocol_version: 3, height: 900 };
    await served.client.govern({ changes: { add_members: members, upgrade }, signers: [validatorKeys[0]] });
    const after = await user.json('validators');
    assert.equal(
      after.members,
      members.toSorted((a, b) => (a.address < b.address ? -1 : 1)),
    );
    assert.equal([after.protocol_version, after.upgrade], [2, upgrade]);
    const text = await user.text('validators');
    assert.match(text, `${members[0].address}  may issue`);
    assert.match(text, /Upgrade +to version 3 at block 900/);
  }),
);

test.run();
