import type { VNode } from 'preact';
import { useAccounts } from '../keys/keyring.js';
import { Card, Page, useTitle } from '../parts/layout.js';
import { KeptDrafts } from '../sign/kept-drafts.js';
import { href } from '../state/route.js';
import { InstanceList } from './instances.js';

const STEPS = [
  {
    title: 'Write',
    text: 'Start from an example. Mistakes show as you type, and you can play every party before anything is signed.',
    link: ['Write a contract', 'write'],
  },
  {
    title: 'Sign',
    text: 'Choose a contract, fill in the parties and the terms, and pass the draft round as a link or a file.',
    link: ['Choose a contract', 'contracts'],
  },
  {
    title: 'Follow',
    text: 'See whose move it is, what is held and when the next deadline falls. Keep a record that anyone can verify.',
    link: ['See the agreements', 'instances'],
  },
] as const;

export function HomePage(): VNode {
  useTitle('Home');
  const { acting } = useAccounts();
  return (
    <div class="stack loose">
      <header class="welcome stack tight">
        <h1>Agreements that carry themselves out</h1>
        <p class="lede">
          A Stipula contract holds what the parties pay in, lets each do only what was agreed, and acts by itself when a
          deadline passes.
        </p>
      </header>
      <div class="steps">
        {STEPS.map(({ title, text, link: [label, place] }) => (
          <Card title={title}>
            <p class="faint">{text}</p>
            <p>
              <a href={href(place)}>{label}</a>
            </p>
          </Card>
        ))}
      </div>
      <KeptDrafts />
      {acting && (
        <Card title="Your agreements">
          <InstanceList
            filter={{ party: acting.address }}
            empty={`${acting.name} is not a party to any agreement yet.`}
          />
        </Card>
      )}
    </div>
  );
}

export function MissingPage(): VNode {
  return (
    <Page title="There is no such page" lede="The link may be incomplete or mistyped." isNarrow>
      <a href={href()}>Go to the start</a>
    </Page>
  );
}
