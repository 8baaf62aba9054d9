// The shapes that every page is made of.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import { printable } from '../../protocol/words/text.js';

export type Tone = 'plain' | 'good' | 'caution' | 'bad';

interface WithChildren {
  children?: ComponentChildren;
}

export function useTitle(title: string): void {
  useEffect(() => void (document.title = `${printable(title)} · Stipula`), [title]);
}

interface PageProps extends WithChildren {
  title: string;
  kicker?: string;
  badge?: ComponentChildren;
  lede?: ComponentChildren;
  actions?: ComponentChildren;
  isNarrow?: boolean;
}

export function Page({ title, kicker, badge, lede, actions, isNarrow, children }: PageProps): VNode {
  useTitle(title);
  return (
    <div class={`stack loose ${isNarrow ? 'narrow' : ''}`}>
      <header class="page-head">
        <div class="stack tight">
          {kicker && <p class="kicker">{kicker}</p>}
          <div class="row">
            <h1>{printable(title)}</h1>
            {badge}
          </div>
          {lede && <p class="lede">{lede}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, aside, children }: { title: string; aside?: ComponentChildren } & WithChildren): VNode {
  const id = useId();
  return (
    <section class="card stack" aria-labelledby={id}>
      <div class="row apart">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

export function Badge({ tone = 'plain', children }: { tone?: Tone } & WithChildren): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone = 'plain', title, children }: { tone?: Tone; title?: string } & WithChildren): VNode {
  return (
    <div class={`notice stack tight ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {title && <strong>{title}</strong>}
      {children}
    </div>
  );
}

export function Empty({ children }: WithChildren): VNode {
  return <div class="empty">{children}</div>;
}

export function Facts({ isWide, children }: { isWide?: boolean } & WithChildren): VNode {
  return <dl class={`facts ruled ${isWide ? 'wide' : ''}`}>{children}</dl>;
}

export function Fact({ name, children }: { name: string } & WithChildren): VNode {
  return (
    <div>
      <dt>{printable(name)}</dt>
      <dd>{children}</dd>
    </div>
  );
}

interface TableProps<Row> {
  rows: readonly Row[];
  keyOf: (row: Row) => string | number;
  /** By heading. */
  columns: Record<string, (row: Row) => ComponentChildren>;
}

export function Table<Row>({ rows, keyOf, columns }: TableProps<Row>): VNode {
  return (
    <table>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td data-heading={heading}>
                <div>{cell(row)}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
