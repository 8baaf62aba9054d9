// Installs what is missing and builds dist/. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const manifest = readJson('package.json');

function run(command, args, options) {
  // Standard output stays free for the command that asked for the build, such as `npm pack --json`.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled([name, version]) {
  const path = `node_modules/${name}/package.json`;
  return existsSync(path) && readJson(path).version === version;
}

// What is optional may be missing, and the build does without it.
if (!Object.entries({ ...manifest.dependencies, ...manifest.devDependencies }).every(isInstalled)) {
  console.error('Installing dependencies...');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}

/** Of all that goes into a build. */
function fingerprint() {
  const inFolders = ['src', 'devnet', '.ci'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of ['package.json', 'npm-shrinkwrap.json', 'tsconfig.json', ...inFolders.sort()]) {
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

// A build that is up to date is left alone: a devnet may be running from it, and npx runs this script too.
const STAMP = 'dist/.fingerprint';
const wanted = fingerprint();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== wanted) {
  console.error('Building...');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
  run(process.execPath, ['.ci/build-web.js']);
  run(process.execPath, ['.ci/build-bundles.js']);
  chmodSync(manifest.bin.stipula, 0o755);
  writeFileSync(STAMP, wanted);
}
