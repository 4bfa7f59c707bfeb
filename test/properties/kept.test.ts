/** A book that is struck day by day from files that people edit gives what `run` gives for the same history. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { openBook } from '../../src/api/books';
import { filesOf, type BookDraft } from '../../src/book/writing';
import { getOrCreate, sortedBy } from '../../src/core/basics/collections';
import type { Events } from '../../src/core/model/events';
import { collecting } from '../../src/engine/in-process';
import { allEvents } from '../../src/kept/events';
import { withKept } from '../../src/kept/tables';
import { Random } from '../../src/samples/random';
import { CLI } from '../../tools/stack/navstrike';
import { printed, scratch } from '../support/books';
import { generateBook } from '../support/generated-book';
import { runDraft, seeded } from '../support/properties';

const keyOfRow = (kind: string, row: any) =>
  JSON.stringify([
    kind,
    row.fundId,
    row.id ?? (kind === 'openings' ? row : [row.instrumentId, row.quote, row.kind, row.date]),
    row.from,
  ]);

/** Each evening: the rows that are new or edited. Of several versions in one day, the files show only the last. */
function* eveningsOf(book: Required<BookDraft>) {
  let before = '';
  for (const { date, recordedAt: evening } of book.triggers) {
    const rows = new Map<string, [string, any]>();
    for (const [kind, all] of Object.entries(book)) {
      const due = (all as any[]).filter(({ recordedAt = '0' }) => before < recordedAt && recordedAt <= evening!);
      for (const row of kind === 'triggers'
        ? []
        : sortedBy(due, ({ recordedAt = '', version = 1 }) => version + recordedAt))
        rows.set(keyOfRow(kind, row), [kind, { ...row, recordedAt: undefined }]);
    }
    before = String(evening);
    yield { date: String(date), evening: before, rows };
  }
}

async function killedCall(folder: string, date: string, afterMs: number) {
  const call = spawn(process.execPath, [CLI, 'strike', folder, date, '--cancel-missing'], { stdio: 'ignore' });
  const exit = once(call, 'exit');
  await Promise.race([sleep(afterMs), exit]);
  call.kill('SIGKILL');
  await exit;
}

/** Rows have other places in the two, and a call that was killed may have had its number. */
const comparable = (events: Events) =>
  Object.values(printed(events))
    .flatMap((rows): any[] => (Array.isArray(rows) ? rows : []))
    .map((row) => JSON.stringify(row, (name, value) => (name === 'where' || name === 'triggerId' ? undefined : value)))
    .map((text) => text.replace(/[\w/-]+\.csv line \d+/, ''));

test('with edits, late rows, archived files and kills', async () => {
  const seen = { changes: 0, restatements: 0 };
  const property = fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
    const random = new Random(seed);
    const folder = scratch();
    const files = new Map<string, Map<string, any>>();
    const shown = new Map<string, { file: string; stated: number; version: number }>();
    const history: any = { funds: [], triggers: [] };

    for (const { date, evening, rows } of eveningsOf(
      generateBook({ seed, funds: 2, tools: true, restrictions: true, late: 0.15, mishaps: true }),
    )) {
      for (const [key, [kind, { version: stated = 1, ...row }]] of rows) {
        const known = shown.get(key);
        const isDeleted = kind === 'trades' && row.cancelled;
        if (stated < (known?.stated ?? 0)) continue;
        const isThere = known && files.has(known.file);
        const file = isThere ? known.file : kind === 'funds' ? 'funds.yaml' : `${kind}/${date}.csv`;
        const version = (known?.version ?? 0) + (row.quantity === 'five' ? 0 : 1);
        shown.set(key, { file, stated, version });
        if (isDeleted && !known) continue;
        if (isDeleted && isThere) files.get(file)!.delete(key);
        else getOrCreate(files, file, () => new Map()).set(key, row);
        const versioned = kind === 'funds' || kind === 'instruments' ? row : { ...row, version: version || undefined };
        (history[kind] ??= []).push({ ...versioned, recordedAt: evening });
      }
      history.triggers.push({ id: date, date, recordedAt: evening });
      for (const [name, own] of files) {
        const kind = name.split(/[/.]/)[0]!;
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        const [text] = Object.values(filesOf({ funds: [], [kind]: [...own.values()] }));
        writeFileSync(join(folder, name), text ?? 'id,fundId,kind,tradeDate\n');
      }

      if (random.chance(0.25)) await killedCall(folder, date, random.whole(250, 700));
      seen.changes += (await openBook(folder).strike({ date, cancelMissing: true })).changes.length;
      for (const name of [...files.keys()].filter(() => random.chance(0.2))) {
        files.delete(name);
        rmSync(join(folder, name));
      }
    }

    const { events, publish } = collecting();
    await withKept(folder, 'read', async (kept) => [...allEvents(kept)].forEach(publish));
    expect(comparable(events)).toEqual(comparable((await runDraft(history)).events));
    expect((await openBook(folder).verify()).differences).toEqual([]);
    seen.restatements += events.restatements.length;
  });
  await fc.assert(property, seeded(4));
  expect(Math.min(seen.changes, seen.restatements)).toBeGreaterThan(10);
});
