import type { Operation } from './instruction.js';

/** How many values an operation takes from the stack and leaves on it, where it does not jump. */
export function stackEffect(operation: Operation): { pops: number; pushes: number } {
  switch (operation.op) {
    case 'PUSH':
    case 'NOW':
    case 'LOAD':
    case 'GLOAD':
      return { pops: 0, pushes: 1 };
    case 'DUP':
      return { pops: 1, pushes: 2 };
    case 'NEG':
    case 'NOT':
    case 'CAST':
    case 'NOTE':
      return { pops: 1, pushes: 1 };
    case 'BINARY':
      return { pops: 2, pushes: 1 };
    case 'MOVE':
      return { pops: 2, pushes: 0 };
    case 'CALL':
      return { pops: operation.count, pushes: 1 };
    case 'MOVEPART':
    case 'REPEAT':
      return { pops: 3, pushes: 0 };
    case 'JMP':
    case 'CANCEL':
    case 'RAISE':
    case 'HALT':
      return { pops: 0, pushes: 0 };
    default:
      return { pops: 1, pushes: 0 };
  }
}
