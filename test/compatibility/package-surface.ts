// What a program can import from the package, and what it can pass to the client.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as devnet from '../../devnet/index.js';
import * as sdk from '../../src/client/index.js';
import { PARAMETERS } from '../../src/client/parameters.js';
import * as host from '../../src/host/index.js';
import * as proofs from '../../src/shapes/proofs.js';
import { status } from '../../src/shapes/status.js';
import * as views from '../../src/shapes/views.js';

const SHAPES = { ...views, ...proofs, status };

const read = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');

/** Types do not exist at run time, so they are read from the text. */
function typesIn(source: string): string[] {
  const lists = [...source.matchAll(/^export type \{([^}]*)\}/gm)].flatMap(([, list]) => list.match(/\w+/g));
  const single = [...source.matchAll(/(?<=^export [^;]*)\b(?:type|interface) (\w+)/gm)].map(([, name]) => name);
  return [...lists, ...single];
}

/**
 * All of a type that is derived from a view's or a proof's shape. Of an interface, those that it declares itself: what
 * it extends is a route's answer, or in `PARAMETERS`.
 */
function membersOf(type: string, file: string): string[] {
  const source = read(file);
  const [, from] = new RegExp(`\\{[^}]*\\b${type}\\b[^}]*\\} from '(.*)\\.js'`).exec(source) ?? [];
  if (from) return membersOf(type, join(dirname(file), `${from}.ts`));
  const [, name] = new RegExp(`^export type ${type} = z\\.infer<typeof (\\w+)>;`, 'm').exec(source) ?? [];
  if (name) return Object.keys(SHAPES[name]?.shape ?? {});
  const [body = ''] = new RegExp(`^export interface ${type}\\b[^{]*\\{\\n.*?^\\}`, 'ms').exec(source) ?? [];
  return body.match(/(?<=^ {2}(?:readonly )?)\w+(?=\??[:(])/gm) ?? [];
}

function exportLines(entry: string, module: object, entryFile: string): string[] {
  const types = typesIn(read(entryFile));
  const members = types.flatMap((type) => membersOf(type, entryFile).map((member) => `${type}.${member}`));
  return [...Object.keys(module), ...types, ...members].map((name) => `stipula-network/${entry} exports ${name}`);
}

export function packageLines(): string[] {
  return [
    ...Object.keys(JSON.parse(read('package.json')).exports).map((entry) => `stipula-network has ${entry}`),
    ...exportLines('client', sdk, 'src/client/index.ts'),
    ...exportLines('devnet', devnet, 'devnet/index.ts'),
    ...exportLines('node', host, 'src/host/index.ts'),
    ...Object.keys(sdk.createClient({ nodes: 'http://127.0.0.1:7400' })).map((name) => `client.${name}`),
    ...Object.entries(PARAMETERS).flatMap(([method, rules]) =>
      Object.keys(rules).map((name) => `${method === 'createClient' ? '' : 'client.'}${method} takes ${name}`),
    ),
  ];
}
