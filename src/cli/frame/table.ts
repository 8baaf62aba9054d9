import { renderLine, styled, indented, type Line } from '../../system/output.js';

/** A cell wider than this pushes its own row out of line, not the whole column. */
const WIDEST_COLUMN = 72;

export interface TableOptions {
  headings?: string[];
  /** The columns, counted from 0, that hold numbers. */
  rightAligned?: number[];
}

const widthOf = (cell: Line): number => renderLine(cell).replace(/\p{M}/gu, '').replace(/./gu, '.').length;

export function table(body: Line[][], { headings, rightAligned = [] }: TableOptions = {}): Line[] {
  const rows = headings ? [headings.map((heading) => styled('faint', heading)), ...body] : body;
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      if (widthOf(cell) <= WIDEST_COLUMN) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
    });
  }
  return rows.map((row) => {
    const last = row.findLastIndex((cell) => widthOf(cell) > 0);
    return row.slice(0, last + 1).map((cell, column) => {
      const gap = column === 0 ? '' : '  ';
      const padding = ' '.repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
      if (rightAligned.includes(column)) return [gap, padding, cell];
      return [gap, cell, column === last ? '' : padding];
    });
  });
}

/** A heading over its lines, after an empty one. Without lines it is left out. */
export function section(heading: string, lines: Line[]): Line[] {
  return lines.length === 0 ? [] : ['', styled('strong', heading), ...indented(lines)];
}
