import { AggregatorRegistry, collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Gauges of funds count this process's shards, so sum them over the instances. */
export class Metrics {
  readonly registry = new Registry();
  private readonly registers = [this.registry];

  readonly ingested = new Counter({
    name: 'navstrike_ingested_total',
    help: 'Records stored in Redis.',
    labelNames: ['topic'],
    registers: this.registers,
  });
  readonly lag = new Gauge({
    name: 'navstrike_ingest_lag',
    help: 'Offsets in Kafka that Redis lacks.',
    labelNames: ['topic', 'partition'],
    registers: this.registers,
  });
  readonly published = new Counter({
    name: 'navstrike_published_total',
    help: 'Events committed.',
    labelNames: ['topic'],
    registers: this.registers,
  });
  readonly rejections = new Counter({
    name: 'navstrike_rejections_total',
    help: 'Records refused.',
    labelNames: ['record', 'code'],
    registers: this.registers,
  });
  readonly holds = new Counter({
    name: 'navstrike_holds_total',
    help: 'Holds published.',
    labelNames: ['code'],
    registers: this.registers,
  });
  readonly funds = new Gauge({
    name: 'navstrike_funds',
    help: 'Funds that this process strikes.',
    registers: this.registers,
  });
  readonly heldFunds = new Gauge({
    name: 'navstrike_held_funds',
    help: 'Funds whose next day is held.',
    registers: this.registers,
  });
  readonly overdueFunds = new Gauge({
    name: 'navstrike_overdue_funds',
    help: 'Funds with a day that is overdue.',
    registers: this.registers,
  });
  readonly cutWait = new Gauge({
    name: 'navstrike_cut_wait_seconds',
    help: 'How long the current cut has been waited for.',
    aggregator: 'max',
    registers: this.registers,
  });
  readonly triggerToPrice = new Histogram({
    name: 'navstrike_trigger_to_price_seconds',
    help: "From a trigger's arrival in Kafka to the commit of a fund's price.",
    buckets: [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1800],
    registers: this.registers,
  });

  constructor() {
    for (const unknown of [this.funds, this.heldFunds, this.overdueFunds]) unknown.remove();
  }
}

export type MetricValues = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

const OF_FUNDS = /^navstrike_(\w+_)?funds$/;

/** Gives the text of all the threads' metrics together, with those of the process. */
export function processMetrics(ofThreads: () => readonly MetricValues[]): () => Promise<string> {
  const own = new Registry();
  collectDefaultMetrics({ register: own });
  return async () => {
    const threads = ofThreads();
    // A count of funds that a thread does not know yet would be too low.
    const isKnown = (name: string): boolean =>
      !OF_FUNDS.test(name) || threads.every((all) => all.some((one) => one.name === name && one.values.length > 0));
    const summed = AggregatorRegistry.aggregate(threads.map((all) => all.filter(({ name }) => isKnown(name))));
    return Registry.merge([own, summed as Registry]).metrics();
  };
}
