import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { NodeService } from '../node/service.js';
import type { NodeStatus } from '../shapes/status.js';
import type { ExecutedBlock } from '../storage/store.js';
import type { Quotas } from './quotas.js';

type Reading = [name: string, help: string, read: (status: NodeStatus) => number | boolean];

const NODE_READINGS: Reading[] = [
  ['height', 'The height of the last block.', ({ height }) => height],
  ['chain_time_seconds', 'The time that a block made now would carry.', ({ time }) => time / 1000],
  ['round', 'The round of consensus at the next height.', ({ round }) => round],
  ['peers', 'Connected neighbours.', ({ peers }) => peers],
  ['pending_requests', 'Requests that wait for a block.', ({ pending }) => pending],
  ['validator', '1 if this node votes.', ({ validator }) => validator],
  ['validators', 'Validators of the chain.', ({ validators }) => validators.length],
  [
    'live_validators',
    'Validators heard from lately.',
    ({ validators }) => validators.filter(({ live }) => live).length,
  ],
  ['syncing', '1 while the node catches up.', ({ health }) => health === 'syncing'],
  ['stalled', '1 while there is work and no block comes.', ({ health }) => health === 'stalled'],
  [
    'sync_target_height',
    'The height that the node is catching up to.',
    ({ sync, height }) => sync?.target_height ?? height,
  ],
  [
    'disagreeing_nodes',
    'Nodes whose state hash differs.',
    ({ nodes }) => nodes.filter((node) => node.agrees === false).length,
  ],
  ['double_votes', 'Double votes that are kept as evidence.', ({ evidence }) => evidence.length],
  ['warnings', 'Warnings in the status.', ({ warnings }) => warnings.length],
  ['protocol_version', 'The version of the execution rules in force.', ({ protocol_version }) => protocol_version],
];

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

/** Gauges are read when they are scraped, so an idle node does nothing for them. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  private status: NodeStatus | undefined;
  private readonly entries = this.counter('entries_total', 'Receipts and firings since the start.', ['type', 'status']);
  private readonly refusals = this.counter('refusals_total', 'Errors that the API has answered with.', ['code']);
  private readonly blockRequests = new Histogram({
    name: 'stipula_block_requests',
    help: 'Requests in a block.',
    buckets: [0, 1, 10, 100, 1000],
    registers: this.registers,
  });
  private readonly answers = new Histogram({
    name: 'stipula_http_request_duration_seconds',
    help: 'The time to an answer, with any wait that was asked for.',
    labelNames: ['route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: this.registers,
  });
  readonly close: () => void;

  constructor(
    private readonly node: NodeService,
    { waiting, streams }: Quotas,
  ) {
    for (const [name, help, read] of NODE_READINGS) {
      this.gauge(`stipula_${name}`, help, () => Number(this.status && read(this.status)));
    }
    this.gauge('stipula_last_block_time_seconds', 'The time of the last block.', () => node.store.head.time / 1000);
    this.gauge('stipula_waiting_clients', 'HTTP requests that wait for a receipt or a height.', () => waiting.used);
    this.gauge('stipula_event_streams', 'Open event streams.', () => streams.used);
    this.watchProcess();
    this.close = node.onBlock((block) => this.countBlock(block));
  }

  countAnswer(route: string, status: number, ms: number): void {
    this.answers.observe({ route, status }, ms / 1000);
  }

  countRefusal(code: string): void {
    this.refusals.inc({ code });
  }

  text(): Promise<string> {
    this.status = this.node.status();
    return this.registry.metrics();
  }

  /** Tallied first, because looking a label up for each of a thousand entries would be felt. */
  private countBlock({ requests, entries }: ExecutedBlock): void {
    this.blockRequests.observe(requests.length);
    const tally: Record<string, Record<string, number>> = {};
    for (const { entry } of entries) {
      const ofType = (tally[entry.type] ??= {});
      ofType[entry.status] = (ofType[entry.status] ?? 0) + 1;
    }
    for (const [type, ofType] of Object.entries(tally)) {
      for (const [status, count] of Object.entries(ofType)) this.entries.inc({ type, status }, count);
    }
  }

  /** The library's own set would wake the process every ten milliseconds. */
  private watchProcess(): void {
    this.gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());
    this.gauge('nodejs_heap_size_used_bytes', 'Heap in use.', () => process.memoryUsage().heapUsed);
    this.gauge('process_start_time_seconds', 'When the process began.', () => performance.timeOrigin / 1000);
    const cpu: Counter = new Counter({
      name: 'process_cpu_seconds_total',
      help: 'User and system CPU time.',
      registers: this.registers,
      collect: () => {
        const { user, system } = process.cpuUsage();
        cpu.reset();
        cpu.inc((user + system) / 1e6);
      },
    });
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `stipula_${name}`, help, labelNames, registers: this.registers });
  }

  private gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({ name, help, registers: this.registers, collect: () => gauge.set(read()) });
  }
}
