import { indented, styled, type Line } from '../../system/output.js';

/** A heading over its lines, after an empty one. Without lines it is left out. */
export function section(heading: string, lines: Line[]): Line[] {
  return lines.length === 0 ? [] : ['', styled('strong', heading), ...indented(lines)];
}
