import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { API_LIMITS } from './limits.js';
import { Pacer } from './pacer.js';

/** A long answer, written no faster than its reader takes it. */
export class Outlet {
  constructor(
    private readonly response: ServerResponse,
    headers: OutgoingHttpHeaders,
  ) {
    response.writeHead(200, headers).flushHeaders();
  }

  get isOpen(): boolean {
    return !this.response.destroyed && !this.response.req.socket.destroyed;
  }

  /** A reader that takes nothing for too long is cut off. */
  async write(text: string): Promise<void> {
    const { response } = this;
    if (!this.isOpen || response.write(text)) return;
    await new Promise<void>((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        response.off('drain', done).off('close', done);
        resolve();
      };
      const timer = setTimeout(() => {
        response.destroy();
        done();
      }, API_LIMITS.stalledReaderMs);
      response.on('drain', done).on('close', done);
    });
  }

  async writeAll(pieces: Iterable<string>): Promise<void> {
    const pacer = new Pacer();
    for (const piece of pieces) {
      await this.write(piece);
      if (pacer.isDue) await pacer.rest();
      if (!this.isOpen) return;
    }
  }
}
