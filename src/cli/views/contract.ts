import { describeInterface, type ContractInterface } from '../../language/emit/interface.js';
import type { ContractView } from '../../shapes/views.js';
import type { Verification } from '../../language/verify.js';
import { loadProgram } from '../../svm/load/loader.js';
import { outline } from './outline.js';
import { commandLine, type Context } from '../frame/context.js';
import { indented, linesOf, styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import type { Session } from '../session/session.js';
import { shortId, timeInWords } from '../../client/describe/wording.js';
import { PLACEHOLDERS } from './placeholders.js';

/** Numbered, so that findings can be looked up, and so that no line of it can pass for the command's own. */
export function sourceLines(source: string): Line[] {
  const lines = linesOf(source.trimEnd());
  const width = String(lines.length).length;
  return lines.map((line, index) => [styled('faint', `${String(index + 1).padStart(width)} |`), line && ` ${line}`]);
}

export function warningLines(concerns: readonly string[]): Line[] {
  return concerns.map((concern) => [styled('warning', 'Warning: '), concern]);
}

export function agreeHint(context: Context, contractId: string, described: ContractInterface): Line[] {
  const { parties, fields, asset_groups } = described;
  const open = asset_groups.filter(({ symbol }) => symbol === null);
  const words = [
    ...parties.flatMap((role) => ['--party', `${role}=ACCOUNT`]),
    ...fields.flatMap(({ name, type, agreed, default: preset }) =>
      agreed ? `${name}=${preset ?? PLACEHOLDERS[type]}` : [],
    ),
    ...open.flatMap(({ members }) => ['--asset', open.length > 1 ? `${members[0]}=SYMBOL` : 'SYMBOL']),
  ];
  return section('To agree on it, fill in the capitals', [
    commandLine(context, 'agree', shortId(contractId), ...words),
  ]);
}

/** The outline comes from the bytecode, since the deployed interface is the deployer's word. */
export function contractLines({ accounts, context }: Session, contract: ContractView, verified: Verification): Line[] {
  const { contract_id, metadata, deployed } = contract;
  const matches = verified.verdict === 'matches';
  const described = describeInterface(loadProgram(contract.bytecode), matches ? verified.contract : undefined);
  const claims = { Version: metadata.version, Authors: metadata.authors?.join(', '), Licence: metadata.license };
  const rows = [
    ['Contract', contract_id],
    ['Deployed', `${timeInWords(deployed.time)}, by ${accounts.label(contract.deployer)}`],
    ...Object.entries(claims).flatMap(([label, value]) => (value ? [[label, value]] : [])),
    ...(matches ? [['Source', 'compiled again here, and it gives exactly the deployed code']] : []),
  ];
  return [
    styled('strong', contract.name ?? 'A contract without a name'),
    ...indented(table(rows)),
    ...warningLines(verified.concerns),
    ...section("In its deployer's words", metadata.description ? linesOf(metadata.description) : []),
    ...outline(described),
    ...agreeHint(context, contract_id, described),
  ];
}
