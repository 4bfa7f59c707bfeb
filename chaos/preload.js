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

// Each of these takes one safeguard out, to show that the run's check then fails.
const SABOTAGE = {
  'offset-guard'() {
    const connection = require('../dist/stream/redis/connection');
    const { script } = connection;
    const guard = 'if stored ~= tonumber(ARGV[2]) then';
    connection.script = (lua) =>
      script(lua.replace(guard, "if ARGV[1] == 'closes' and stored ~= tonumber(ARGV[2]) then"));
    // Ingest's periodic look would else find the gap, as the guard does.
    require('../dist/stream/serve/ingest').Ingest.prototype.seek = ((seek) =>
      function (consumer, feed, source, offset) {
        if (feed.position === undefined) seek.call(this, consumer, feed, source, offset);
      })(require('../dist/stream/serve/ingest').Ingest.prototype.seek);
  },
  // The outputs are committed first, and the state after them: nothing binds the two.
  transaction() {
    const { prototype } = require('../dist/stream/serve/publisher').Publisher;
    const { commit } = prototype;
    prototype.commit = async function () {
      const state = [...this.waiting].filter(([kind]) => kind === 'closes' || kind === 'cuts');
      for (const [kind] of state) this.waiting.delete(kind);
      if (this.waiting.size > 0) await commit.call(this);
      for (const [kind, messages] of state) this.waiting.set(kind, messages);
      await commit.call(this);
    };
  },
  fencing() {
    const client = require('../dist/stream/kafka/client');
    const { producerOf } = client;
    client.producerOf = (kafka, id) => producerOf(kafka, id && `${id}-${process.pid}`, 3000);
    trustOffsets();
  },
};

/** The check that messages land where they were expected would by itself stop a second writer. */
function trustOffsets() {
  require('../dist/stream/serve/publisher').Publisher.prototype.confirm = function (kind, baseOffset, count) {
    this.next.set(kind, baseOffset + count);
  };
}

if (without) SABOTAGE[without]();
