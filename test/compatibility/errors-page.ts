import { errorTables } from './error-tables.js';

export const ERRORS_PAGE = 'docs/errors.md';

const INTRODUCTION = `# Error codes

An error is \`{code, message}\`, in a receipt, an HTTP answer, the SDK's errors and the command's JSON alike. A code keeps
its meaning in every later release. A message is for people, names the cause, and may be reworded.

The compiler's codes are in [The language](language.md#diagnostics), and the checker's in
[Checking a contract](checking.md). [The HTTP API](api.md#errors) has the status that goes with each refusal.
`;

const SECTIONS = {
  'Requests, values and proofs': ['src/protocol'],
  'The ledger': ['src/ledger'],
  'Running a contract': ['src/svm'],
  'A node and its peers': ['src/node', 'src/storage', 'src/network'],
  'The HTTP API': ['src/api'],
  'The SDK, artifacts and scenarios': ['src/client', 'src/language', 'src/checker', 'src/calendar', 'src/scenario'],
  'The command': ['src/system', 'src/cli', 'src/host', 'devnet/bench'],
  'The web page': ['src/web'],
};

/** These two tables are of diagnostics, which have pages of their own. */
const isOfDiagnostics = (codes) => 'SYNTAX' in codes || 'UNREACHABLE_CLAUSE' in codes;

export async function errorsPage() {
  const tables = (await errorTables()).filter(({ codes }) => !isOfDiagnostics(codes));
  const homeless = tables.find(({ folder }) => !Object.values(SECTIONS).flat().includes(folder));
  if (homeless) throw new Error(`No section of the page takes the codes of ${homeless.folder}.`);
  const listed = new Set();
  const sections = Object.entries(SECTIONS).map(([heading, folders]) => {
    const entries = folders.flatMap((folder) =>
      tables.filter((table) => table.folder === folder).flatMap(({ codes }) => Object.entries(codes)),
    );
    const rows = entries
      .filter(([code]) => !listed.has(code) && listed.add(code))
      .map(([code, meaning]) => `| \`${code}\` | ${meaning} |\n`);
    return `\n## ${heading}\n\n| Code | Meaning |\n| --- | --- |\n${rows.join('')}`;
  });
  return INTRODUCTION + sections.join('');
}
