import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
// The tables are found as this runs, too late to be compiled with it.
import 'tsx';

export const sourceFiles = ['src', 'devnet'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => `${folder}/${String(name).replaceAll('\\', '/')}`)
    .filter((path) => /\.tsx?$/.test(path))
    .sort(),
);

/** Every layer's tables of codes and their meanings, with the folder that each is in. */
export async function errorTables(): Promise<{ folder: string; codes: Record<string, string> }[]> {
  const tables = [];
  for (const path of sourceFiles.filter((path) => path.endsWith('/error-codes.ts'))) {
    const exported = Object.entries(await import(pathToFileURL(path).href));
    const folder = path.slice(0, path.lastIndexOf('/'));
    tables.push(...exported.filter(([name]) => /_(ERRORS|CODES)$/.test(name)).map(([, codes]) => ({ folder, codes })));
  }
  return tables;
}
