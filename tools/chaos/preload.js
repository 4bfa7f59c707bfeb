// Loaded into each `serve` of the fault run, so that the product itself needs no code for being broken.
const { subscribe } = require('node:diagnostics_channel');
const { renameSync, rmSync, existsSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const { CHAOS_FOLDER: folder, CHAOS_WITHOUT: without } = process.env;

// The run sets a trap, as a file named for a step and a signal. The first process to reach that step takes it.
subscribe('navstrike:step', (step) => {
  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    const trap = join(folder, `trap-${step}-${signal}`);
    if (!existsSync(trap)) continue;
    try {
      renameSync(trap, `${trap}-${process.pid}`);
    } catch {
      continue;
    }
    rmSync(`${trap}-${process.pid}`);
    writeFileSync(join(folder, 'trapped'), String(process.pid));
    process.kill(process.pid, signal);
  }
});

const publisher = () => require('../../dist/stream/shards/publisher').Publisher.prototype;

// Each of these takes one safeguard out, to show that the run's check then fails.
const SABOTAGE = {
  'offset-guard'() {
    const connection = require('../../dist/stream/redis/connection');
    const { script } = connection;
    const guard = 'if stored ~= tonumber(ARGV[2]) then';
    connection.script = (lua) =>
      script(lua.replace(guard, "if ARGV[1] == 'closes' and stored ~= tonumber(ARGV[2]) then"));
    // Ingest's periodic check would else find the gap, as the guard does.
    const { prototype } = require('../../dist/stream/ingest/ingest').Ingest;
    const { positions } = prototype;
    const first = new Map();
    prototype.positions = async function (assignment) {
      const partitions = await positions.call(this, assignment);
      for (const assigned of partitions) if (!first.has(assigned.source)) first.set(assigned.source, assigned);
      return partitions.map(({ source }) => first.get(source));
    };
  },
  // The outputs are committed first, and the state after them: nothing binds the two.
  transaction() {
    const { commit } = publisher();
    publisher().commit = async function () {
      const state = ['closes', 'cuts'].map((kind) => this.partitionOf(kind).queue);
      const counts = state.map(({ count }) => count);
      for (const queue of state) queue.count = 0;
      if ([...this.partitions.values()].some(({ queue }) => queue.count > 0)) await commit.call(this);
      state.forEach((queue, index) => (queue.count = counts[index]));
      await commit.call(this);
    };
  },
  fencing() {
    const { TransactionWriter } = require('../../dist/stream/kafka/transactions');
    const { open } = TransactionWriter;
    TransactionWriter.open = (settings, id) => open(settings, `${id}-${process.pid}`, 3000);
    // The check that messages land where they were expected would by itself stop a second writer.
    publisher().confirm = (output, offset, count) => (output.next = offset + count);
  },
};

if (without) SABOTAGE[without]();
