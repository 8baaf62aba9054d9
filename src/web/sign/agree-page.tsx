import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { readHolidays } from '../../calendar/holidays.js';
import type { PrepareAgreementParameters, RequestFile } from '../../client/index.js';
import { isAddress, whyNotAnAddress, type Address } from '../../protocol/keys/address.js';
import { DAY_MS } from '../../protocol/values/duration.js';
import { useContract, type ReadContract } from '../compiler/contracts.js';
import { useAccounts, type Account } from '../keys/keyring.js';
import { Concerns, ContractText, DiagramCard, titleOf } from '../parts/contract.js';
import { ChoiceField, Fieldset, PublicWarning, TextField, type Choice } from '../parts/fields.js';
import { Card, Page } from '../parts/layout.js';
import { shortAddress } from '../parts/links.js';
import { Await } from '../parts/problem.js';
import { useAssets } from '../state/assets.js';
import { useCell } from '../state/cell.js';
import { client, connection } from '../state/connection.js';
import { go } from '../state/route.js';
import { AssetOrigins } from './asset-origins.js';
import { useCalendarFields, type TypedCalendar } from './calendar-fields.js';
import { draftLink } from './draft-link.js';
import { DryRunForm } from './dry-run.js';
import { useTermsFields } from './terms-fields.js';
import { useAnswers } from './value-field.js';

const SIGNING_DAYS: Choice[] = [
  ['1', '1 day'],
  ['7', '7 days'],
  ['30', '30 days'],
];

export function AgreePage({ id }: { id: string }): VNode {
  const assets = useAssets();
  return (
    <Await loaded={useContract(id)} failureTitle="This contract cannot be shown">
      {(contract) => (
        <Page
          kicker="New agreement"
          title={titleOf(contract)}
          lede="Name the parties and fill in the terms. Nobody is bound until every party has signed the draft."
        >
          <Concerns contract={contract} />
          <div class="columns">
            <div class="stack loose">
              <Card title="Parties and terms">
                <Await loaded={assets}>
                  {(list) => <AgreementForm contract={contract} symbols={list.map(({ symbol }) => symbol)} />}
                </Await>
              </Card>
              <ContractText contract={contract} />
            </div>
            <DiagramCard diagram={contract.diagram} />
          </div>
        </Page>
      )}
    </Await>
  );
}

function addressFor(typed: string, held: Account[]): Address | undefined {
  const text = typed.trim().toLowerCase();
  return isAddress(text) ? text : held.find(({ name }) => name.toLowerCase() === text)?.address;
}

function partyHint(typed: string, held: Account[]): string {
  const address = addressFor(typed, held);
  if (address) return shortAddress(address);
  if (/^\s*stp1/i.test(typed)) return `This ${whyNotAnAddress(typed.trim())}.`;
  return 'Their address, or the name of one of your accounts.';
}

type Filled = Omit<PrepareAgreementParameters, keyof TypedCalendar> & TypedCalendar;

function prepare({ zone, holidays, ...rest }: Filled): Promise<RequestFile> {
  return client.prepareAgreement({
    ...rest,
    ...(zone && { zone }),
    ...(holidays && { holidays: readHolidays(holidays) }),
  });
}

function AgreementForm({ contract, symbols }: { contract: ReadContract; symbols: string[] }): VNode {
  const { held, nameOf } = useAccounts();
  const { isLost } = useCell(connection);
  const roles = contract.outline.parties;
  const typed = useAnswers(roles.map((role) => [role]));
  const { terms, fields, chosenSymbols } = useTermsFields(contract.outline, contract.time_unit, symbols);
  const calendar = useCalendarFields();
  const [days, setDays] = useState('7');
  const list = useId();
  const known = roles.flatMap((role) => {
    const address = addressFor(typed.field(role).value, held);
    return address ? [[role, address] as const] : [];
  });
  const parties = Object.fromEntries(known);
  const input: Filled | undefined =
    terms && known.length === roles.length
      ? { contract: contract.contract_id, parties, ...terms, ...calendar.typed, expiresInMs: Number(days) * DAY_MS }
      : undefined;
  return (
    <DryRunForm
      input={input}
      revision={isLost}
      dryRun={async (given) => {
        const draft = await prepare(given);
        return { ...(await client.simulate(draft)), agreed: { calendar: draft.message.agreement?.calendar } };
      }}
      perform={async (given) => go(draftLink(await prepare(given)))}
      names={{ parties, nameOf }}
      submitLabel="Review the draft"
    >
      <Fieldset legend="Parties">
        {roles.map((role) => (
          <TextField label={role} list={list} hint={partyHint(typed.field(role).value, held)} {...typed.field(role)} />
        ))}
      </Fieldset>
      <datalist id={list}>
        {held.map(({ name }) => (
          <option value={name} />
        ))}
      </datalist>
      {fields}
      {calendar.fields}
      <AssetOrigins symbols={chosenSymbols} />
      <Fieldset legend="Signing">
        <ChoiceField label="The draft lapses after" choices={SIGNING_DAYS} value={days} onChange={setDays} />
      </Fieldset>
      <PublicWarning />
    </DryRunForm>
  );
}
