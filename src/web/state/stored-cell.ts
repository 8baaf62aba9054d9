import { Cell } from './cell.js';

/** A later format gets keys of its own, so an older page can never write over what it does not understand. */
const KEY_PREFIX = 'stipula.v1.';

/** A cell that the browser keeps across visits, and that this site's tabs share. */
export class StoredCell<Value> extends Cell<Value> {
  private readonly key: string;

  /** `read` takes whatever was stored, which may be nothing or damaged, and gives a usable value. */
  constructor(
    name: string,
    private readonly read: (stored: unknown) => Value,
  ) {
    const key = KEY_PREFIX + name;
    super(read(storedAt(key)));
    this.key = key;
    addEventListener('storage', (event) => {
      if (event.key === key || event.key === null) super.set(this.stored());
    });
  }

  /** A tab that was asleep has missed what the others stored, so `value` may be older than this. */
  stored(): Value {
    return this.read(storedAt(this.key));
  }

  /** Holds the value for this visit even if the browser will not keep it. */
  override set(value: Value): void {
    if (!this.keep(value)) super.set(value);
  }

  /** Changes nothing, and gives false, if the browser will not keep it. */
  keep(value: Value): boolean {
    try {
      localStorage.setItem(this.key, JSON.stringify(value));
    } catch {
      return false;
    }
    super.set(value);
    return true;
  }
}

function storedAt(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(key) ?? 'null');
  } catch {
    return null;
  }
}

/** The stored list's items that have text in each of these members. */
export function storedRecords<Member extends string>(stored: unknown, members: Member[]): Record<Member, string>[] {
  const items: unknown[] = Array.isArray(stored) ? stored : [];
  return items.filter((item): item is Record<Member, string> =>
    members.every((member) => typeof (item as Record<string, unknown> | null)?.[member] === 'string'),
  );
}
