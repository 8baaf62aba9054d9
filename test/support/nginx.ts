// A real nginx on loopback, with the configuration of docs/proxy.md.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import * as assert from 'uvu/assert';
import { closedPort } from './http-proxy.js';
import { scratchFolder } from './processes.js';
import { until } from './wait.js';

const find = (name: string) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'].map((folder) => join(folder, name)).find(existsSync);
const [nginx, openssl] = [find('nginx'), find('openssl')];
export const NO_NGINX = nginx && openssl ? undefined : 'nginx or openssl is not on PATH';

export const PASSWORD = 'sésame, open@9:';

let secrets: string | undefined;

/** A folder that stands for /etc/stipula, with a certificate for 127.0.0.1 and a login for ada. */
function secretsFolder() {
  if (secrets) return secrets;
  secrets = scratchFolder();
  const run = (words: string, input?: string) =>
    execFileSync(openssl, words.split(' '), { cwd: secrets, input, stdio: 'pipe' });
  run(
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test ' +
      '-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem',
  );
  writeFileSync(join(secrets, 'logins'), `ada:${run('passwd -6 -stdin', PASSWORD).toString()}`);
  return secrets;
}

/** `changes` replace parts of the manual's text, each of which must be there. */
export async function startNginx(node: string, { tls = false, changes = {} } = {}) {
  const [dir, { host }] = [scratchFolder(), new URL(await closedPort())];
  let site = /```nginx\n(.*?)```/s.exec(readFileSync('docs/proxy.md', 'utf8'))[1];
  const local = {
    'listen 443 ssl': `listen ${host}${tls ? ' ssl' : ''}`,
    '/etc/stipula': secretsFolder(),
    'http://127.0.0.1:7400': node,
  };
  for (const [part, replacement] of Object.entries({ ...local, ...changes })) {
    assert.ok(site.includes(part), `the manual's configuration has ${part}`);
    site = site.replaceAll(part, () => replacement);
  }
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const logging = 'log_format short $status; access_log statuses short;';
  const whole = `daemon off; master_process off; pid pid; error_log stderr crit; events {}
    http { ${temporary.join(' ')} ${logging}\n${site} }`;
  writeFileSync(join(dir, 'nginx.conf'), whole);
  const child = spawn(nginx, ['-p', dir, '-c', 'nginx.conf'], { stdio: ['ignore', 'ignore', 'inherit'] });
  const [ended, kill] = [once(child, 'exit'), () => child.kill('SIGKILL')];
  process.once('exit', kill);
  // It writes this file once it listens.
  await until('nginx listens', () => existsSync(join(dir, 'pid')) || child.exitCode !== null);
  assert.is(child.exitCode, null, 'nginx starts');
  const url = `${tls ? 'https' : 'http'}://${host}`;
  return {
    url,
    withLogin: (password = PASSWORD) => url.replace('//', `//ada:${encodeURIComponent(password)}@`),
    certificate: join(secretsFolder(), 'certificate.pem'),
    /** How often it has answered with this status. */
    count: (status: number) => readFileSync(join(dir, 'statuses'), 'utf8').split(`${status}\n`).length - 1,
    async stop() {
      process.off('exit', kill);
      kill();
      await ended;
    },
  };
}
