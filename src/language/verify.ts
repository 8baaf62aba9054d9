// A node runs bytecode, but a party reads source and interface. Before signing, a client checks that they agree.
import type { ContractCode } from '../protocol/requests/contract.js';
import { StipulaError } from '../protocol/errors.js';
import { canonicalJson } from '../protocol/encoding/json.js';
import type { Artifact } from './emit/artifact.js';
import { artifactOfBytecode, compile } from './compile.js';
import { newerCompilerIn } from './emit/compiler-version.js';
import type { Contract } from './check/contract.js';
import type { Diagnostic } from './diagnostic.js';
import { TIME_UNIT_NAMES } from './check/time-unit.js';

export interface Verification {
  /**
   * `no_source` is bytecode written by hand, whose interface is true to it. `newer_compiler` cannot be checked here.
   * Anyone can claim that, so it is no safer to sign than `differs`.
   */
  verdict: 'matches' | 'no_source' | 'differs' | 'newer_compiler';
  /** False without source. */
  bytecodeMatches: boolean;
  interfaceMatches: boolean;
  /** What a party should be told before signing, in whole sentences. Empty where all is as it reads. */
  concerns: string[];
  /** The source as checked here, and the compiler's diagnostics on it. */
  contract: Contract | undefined;
  diagnostics: Diagnostic[];
}

const UNVERIFIED = {
  verdict: 'differs',
  bytecodeMatches: false,
  interfaceMatches: false,
  contract: undefined,
} as const;
const INTERFACE_DIFFERS = 'The deployed interface does not describe this contract.';

/** It never throws, whatever was deployed. */
export function verifyContract(code: ContractCode): Verification {
  const newer = newerCompilerIn(code.interface);
  if (newer) {
    const concern = `What the contract does cannot be checked: ${newer}. Upgrade stipula to check it.`;
    return { ...UNVERIFIED, verdict: 'newer_compiler', concerns: [concern], diagnostics: [] };
  }
  if (code.source === null) return verifyBytecode(code);
  const timeUnit = TIME_UNIT_NAMES.find((name) => name === code.time_unit);
  if (!timeUnit)
    return { ...UNVERIFIED, concerns: ["The contract's time unit is not one that the compiler has."], diagnostics: [] };
  const result = compile(code.source, { timeUnit });
  if (!result.ok)
    return { ...UNVERIFIED, concerns: ['The deployed source does not compile.'], diagnostics: result.diagnostics };
  const { artifact, contract, diagnostics } = result;
  const bytecodeMatches = artifact.bytecode === code.bytecode;
  const interfaceMatches = describes(artifact, code);
  const { sourceTimeUnit } = contract;
  const concerns = [
    ...(bytecodeMatches
      ? []
      : ['The deployed bytecode is not what its source compiles to, so it may do something else.']),
    ...(interfaceMatches ? [] : [INTERFACE_DIFFERS]),
    ...(/\r(?!\n)/.test(code.source) ? ['The source has line ends that a viewer may not show.'] : []),
    ...(timeUnit === sourceTimeUnit
      ? []
      : [`The time unit was overridden: a bare number counts ${timeUnit}, not ${sourceTimeUnit}.`]),
  ];
  const verdict = bytecodeMatches && interfaceMatches ? 'matches' : 'differs';
  return { verdict, bytecodeMatches, interfaceMatches, concerns, contract, diagnostics };
}

function verifyBytecode(code: ContractCode): Verification {
  const concerns = ['The contract was deployed as bytecode, so it has no source to read.'];
  try {
    if (describes(artifactOfBytecode(code.bytecode), code)) {
      return { ...UNVERIFIED, verdict: 'no_source', interfaceMatches: true, concerns, diagnostics: [] };
    }
    concerns.push(INTERFACE_DIFFERS);
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    concerns.push(error.message);
  }
  return { ...UNVERIFIED, concerns, diagnostics: [] };
}

function describes(artifact: Artifact, code: ContractCode): boolean {
  return artifact.time_unit === code.time_unit && canonicalJson(artifact.interface) === canonicalJson(code.interface);
}
