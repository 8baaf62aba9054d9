import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function withoutFile(license, author) {
  const by = author ? `By ${author.name ?? author}. ` : '';
  const choice = /Apache-2\.0/.test(license) ? " It is used under Apache-2.0, the text of this package's LICENSE." : '';
  return `${by}The library comes with no licence file.${choice}`;
}

/** The notices that bundled libraries' licences ask to have passed on. `inputs` is from esbuild's metafile. */
export function licences(inputs) {
  const folders = Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => {
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    const { name, version, license, author } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map(read);
    return `${name} ${version} (${license})\n\n${texts.join('\n').trim() || withoutFile(license, author)}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}
