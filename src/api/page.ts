// The web page, from the files that the build bundled into dist/web. They are read only when a browser asks.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { packageFile } from '../system/package-file.js';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  js: 'text/javascript; charset=utf-8',
  css: 'text/css; charset=utf-8',
  svg: 'image/svg+xml',
  txt: 'text/plain; charset=utf-8',
};
const FILE_NAME = /^[a-z]{1,32}(?<hash>-[A-Z0-9]{8})?\.(?<extension>js|css|svg|txt)$/;

/** The nonce is for the one style sheet that the editor writes. A worker takes its policy from its own script. */
function securityHeaders(styleNonce?: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self'${styleNonce ? ` 'nonce-${styleNonce}'` : ''}`,
    "img-src 'self'",
    "connect-src 'self'",
    "worker-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    'content-security-policy': policy.join('; '),
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
}

async function readBundled(name: string): Promise<Buffer | undefined> {
  try {
    return await readFile(packageFile(`dist/web/${name}`));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function notFound(reply: FastifyReply): FastifyReply {
  reply.callNotFound();
  return reply;
}

export function servePage(app: FastifyInstance): void {
  app.get('/', async (_request, reply) => {
    const page = await readBundled('index.html');
    if (!page) return notFound(reply);
    const nonce = randomBytes(16).toString('base64');
    return reply
      .headers({ ...securityHeaders(nonce), 'cache-control': 'no-store' })
      .type('text/html; charset=utf-8')
      .send(page.toString().replace('{{nonce}}', nonce));
  });

  app.get<{ Params: { name: string } }>('/web/:name', async ({ params: { name }, headers }, reply) => {
    const { hash, extension = '' } = FILE_NAME.exec(name)?.groups ?? {};
    const type = MEDIA_TYPES[extension];
    const isZipped = /\bgzip\b(?!;\s*q=0(?:\.0*)?(?:,|$))/.test(headers['accept-encoding'] ?? '');
    const content = type && (await readBundled(isZipped ? `${name}.gz` : name));
    if (!content) return notFound(reply);
    return reply
      .headers({
        ...securityHeaders(),
        ...(isZipped && { 'content-encoding': 'gzip' }),
        'cache-control': hash ? 'public, max-age=31536000, immutable' : 'no-cache',
        vary: [reply.getHeader('vary') ?? [], 'accept-encoding'].flat().join(', '),
      })
      .type(type)
      .send(content);
  });
}
