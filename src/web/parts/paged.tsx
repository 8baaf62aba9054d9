import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Page, PageOptions } from '../../client/index.js';
import { useLive } from '../state/connection.js';
import { Empty } from './layout.js';
import { Await } from './problem.js';

interface PagedProps<Item> {
  load: (page: PageOptions) => Promise<Page<Item>>;
  limit?: number;
  empty: ComponentChildren;
  children: (items: Item[]) => ComponentChildren;
}

/** A live list, a page at a time. Give it a new `key` when `load` asks for something else. */
export function Paged<Item>({ load, limit = 20, empty, children }: PagedProps<Item>): VNode {
  const [cursors, setCursors] = useState<string[]>([]);
  const cursor = cursors.at(-1);
  const loaded = useLive(() => load({ limit, cursor }), cursor ?? '');
  const next = loaded.value?.next;
  const isOnePage = !cursor && !next;
  return (
    <>
      <Await loaded={loaded}>
        {({ items }) =>
          items.length > 0 ? children(items) : <Empty>{isOnePage ? empty : 'Nothing on this page.'}</Empty>
        }
      </Await>
      {!isOnePage && (
        <div class="row">
          <button class="small" aria-disabled={!cursor} onClick={() => setCursors(cursors.slice(0, -1))}>
            Previous
          </button>
          <button class="small" aria-disabled={!next} onClick={() => next && setCursors([...cursors, next])}>
            Next
          </button>
        </div>
      )}
    </>
  );
}
