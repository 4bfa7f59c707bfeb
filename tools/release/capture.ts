/**
 * `tsx tools/release/capture.ts FILE` saves what this build stores, for the upgrade tests of all later builds.
 *
 * It sends the demo through Friday 14 March, when a compensation plan is open and orders wait for Monday. Beside the
 * demo's funds, a small one is held on that day.
 */
import { join } from 'node:path';
import { filesOf, writeBook, type BookDraft, type Cells } from '../../src/book/writing';
import { demoBook } from '../../src/samples/demo';
import { withStream } from '../../src/stream/connection';
import { DEFAULT_SETTINGS } from '../../src/stream/settings';
import { instanceOf, navstrike, succeeded } from '../stack/navstrike';
import { envOf, startStack } from '../stack/stack';
import { takeSnapshot, writeRelease } from './snapshot';

const STOPPED_AT = '2025-03-15T08:00';

const ofHeld = (row: Cells): Cells => ({ fundId: 'HELD', ...row });

/** EUR 100,000 for 1,000 units. An expense of 20,000 holds 14 March, and is approved on Monday. */
const HELD_FUND: BookDraft = {
  funds: [{ id: 'HELD', currency: 'EUR', rulebook: 'hr-2024' }],
  openings: [
    { date: '2025-03-12', kind: 'cash', amount: 100_000 },
    { date: '2025-03-12', kind: 'units', ref: 'ANA', quantity: 1000 },
  ].map(ofHeld),
  cash: [ofHeld({ id: 'C', date: '2025-03-14', kind: 'expense', amount: 20_000 })],
  orders: [
    { id: 'R', investorId: 'ANA', kind: 'redeem', receivedAt: '2025-03-14T10:00', units: 100 },
    { id: 'S', investorId: 'IVO', kind: 'subscribe', receivedAt: '2025-03-13T10:00', amount: 4000 },
    {
      ...{ id: 'S', investorId: 'IVO', kind: 'subscribe', receivedAt: '2025-03-13T10:00', amount: 4000 },
      ...{ version: 2, paidAt: '2025-03-17T10:00', recordedAt: '2025-03-17T10:00' },
    },
  ].map(ofHeld),
  decisions: [
    ofHeld({
      ...{ id: 'D', date: '2025-03-14', kind: 'approve', ref: 'price-move', recordedAt: '2025-03-17T09:00' },
      ...{ by: 'Fund accounting', approvedBy: 'Depositary', reason: 'The expense is real' },
    }),
  ],
};

function rowsOf(drafts: readonly BookDraft[], isWanted: (recordedAt: string) => boolean): BookDraft {
  const rows: Record<string, Cells[]> = {};
  for (const [kind, own] of drafts.flatMap((draft) => Object.entries(draft) as [string, Cells[]][]))
    rows[kind] = [...(rows[kind] ?? []), ...own.filter(({ recordedAt = '' }) => isWanted(String(recordedAt)))];
  return rows as BookDraft;
}

async function main(file: string): Promise<void> {
  const drafts = [demoBook(), HELD_FUND];
  const sent = rowsOf(drafts, (recordedAt) => recordedAt <= STOPPED_AT);
  const rest = rowsOf(drafts, (recordedAt) => recordedAt > STOPPED_AT);
  const stack = await startStack();
  try {
    const env = envOf(stack);
    const book = join(stack.folder, 'book');
    writeBook(book, filesOf(sent));
    succeeded(await navstrike(['setup', '--partitions', '2', '--shards', '2'], env));
    const { server } = await instanceOf(env, stack.folder);
    await server.start();
    console.log((await navstrike(['send', book, '--out', join(stack.folder, 'out')], env)).stdout);
    await server.stop();
    const { brokers, registryUrl, redisUrl } = stack;
    const snapshot = await withStream({ ...DEFAULT_SETTINGS, brokers, registryUrl, redisUrl }, takeSnapshot);
    writeRelease(file, { ...snapshot, sent, rest });
  } finally {
    await stack.stop();
  }
}

void main(process.argv[2] ?? 'release.json.gz');
