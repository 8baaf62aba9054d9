// The load shares its cores with the nodes, and `fetch` costs several times what node:http does.
import { Agent, request } from 'node:http';
import { benchFailure } from './error-codes.js';

const agent = new Agent({ keepAlive: true, noDelay: true, timeout: 4_000 });

/** A GET, or with a body a POST. `ifBusy` stands for an answer of 503, which is otherwise a failure. */
export function http<T>(url: string, body?: string | Buffer, ifBusy?: T): Promise<T> {
  return new Promise((resolve, reject) => {
    const options = body === undefined ? {} : { method: 'POST', headers: { 'content-type': 'application/json' } };
    const outgoing = request(url, { agent, ...options }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('error', reject);
      response.on('end', () => {
        const text = Buffer.concat(chunks).toString();
        if ((response.statusCode ?? 500) < 300) resolve(JSON.parse(text) as T);
        else if (response.statusCode === 503 && ifBusy) resolve(ifBusy);
        else reject(benchFailure(`${url} answered ${response.statusCode}: ${text.slice(0, 300)}`));
      });
    });
    outgoing.on('error', reject).end(body);
  });
}
