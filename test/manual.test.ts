import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const read = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const pages = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test("the manual's links lead somewhere, and the README lists every page", () => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', ...pages].flatMap((page) => {
    const prose = read(page)
      .replace(/^```.*?^```/gms, '')
      .replace(/`[^`\n]*`/g, '');
    return [...prose.matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [`${page} ${link}`];
    });
  });
  assert.equal(broken, []);
  assert.equal(
    pages.filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  );
});

test('every file and folder of the project that the manual names is there', () => {
  const named = ['README.md', ...pages].flatMap(
    (page) => read(page).match(/(?<=`|tsx )(?:src|test|\.ci)\/[\w./-]+\w/g) ?? [],
  );
  assert.ok(named.length > 20);
  assert.equal(
    named.filter((path) => !existsSync(path)),
    [],
  );
});

test.run();
