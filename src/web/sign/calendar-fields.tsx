// The part of an agreement's form that names its time zone and holidays.
import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { Fieldset, TextField } from '../parts/fields.js';

const ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone')];

/** As they were typed, so that the dry run says what is wrong with them. */
export interface TypedCalendar {
  zone: string;
  holidays: string;
}

export function useCalendarFields(): { typed: TypedCalendar; fields: VNode } {
  const [zone, setZone] = useState('');
  const [holidays, setHolidays] = useState('');
  const list = useId();
  const fields = (
    <Fieldset legend="Calendar">
      <TextField
        label="Time zone"
        hint="Days and months are counted there. If empty: the offset that the dates share, or else UTC."
        placeholder="Such as Europe/Rome"
        list={list}
        isOptional
        value={zone}
        onChange={setZone}
      />
      <datalist id={list}>
        {ZONES.map((name) => (
          <option value={name} />
        ))}
      </datalist>
      <TextField
        label="Holidays"
        hint="One date a line. They matter only where the contract counts business days."
        placeholder="Such as 2027-12-25"
        rows={2}
        isOptional
        value={holidays}
        onChange={setHolidays}
      />
    </Fieldset>
  );
  return { typed: { zone: zone.trim(), holidays: holidays.trim() && holidays }, fields };
}
