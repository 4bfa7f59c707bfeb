/** A kept book's store: LMDB, in the book's folder. It lets one call in at a time, and keeps all of a call or none. */

import {
  chmodSync,
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { RootDatabase, Transaction } from 'lmdb';
import { BookError } from '../book/faults';
import { KEPT_FOLDER } from '../book/folder';
import { packValue, STATE_FORMAT, unpackValue } from '../engine/state/codec';

/** The layout of keys and values in tables.ts. Funds' state has a format of its own. */
export const KEPT_FORMAT = 1;

export type Key = readonly string[];

/** JSON keeps any text apart from the next part, and sorts numbers of equal length in their order. */
const keyText = (key: Key): string => JSON.stringify(key);
const keyBytes = (key: Key): Buffer => Buffer.from(keyText(key));
export const ordinal = (number: number): string => String(number).padStart(10, '0');

type Database = Pick<
  RootDatabase<Buffer, Buffer>,
  'get' | 'getKeys' | 'getStats' | 'putSync' | 'removeSync' | 'transactionSync' | 'useReadTransaction' | 'close'
>;

/** One transaction's view of the store. */
export class KeptStore {
  constructor(
    private readonly database: Database,
    private readonly transaction?: Transaction,
  ) {}

  get(key: Key): unknown {
    const bytes = this.database.get(keyBytes(key), { transaction: this.transaction });
    return bytes && unpackValue(bytes);
  }

  /** Undefined deletes. */
  set(key: Key, value: unknown): void {
    if (value === undefined) this.database.removeSync(keyBytes(key));
    else this.database.putSync(keyBytes(key), packValue(value));
  }

  /** The entries whose keys start with `prefix`, of whose last part the start is enough. */
  *entries(prefix: Key, from?: Key): Generator<{ key: Key; value: () => unknown }> {
    const start = Buffer.from(keyText(prefix).slice(0, -2));
    const range = { start: from ? keyBytes(from) : start, end: Buffer.concat([start, Buffer.of(0xff)]) };
    for (const bytes of this.database.getKeys({ ...range, transaction: this.transaction })) {
      const key = JSON.parse(bytes.toString()) as Key;
      yield { key, value: () => this.get(key) };
    }
  }

  /** The last key up to this one that differs from it only in its last part. */
  lastKeyThrough(key: Key): Key | undefined {
    const end = Buffer.from(keyText([...key.slice(0, -1), '']).slice(0, -2));
    const range = { start: keyBytes(key), end, reverse: true, limit: 1, transaction: this.transaction };
    const [found] = Array.from(this.database.getKeys(range), (bytes) => JSON.parse(bytes.toString()) as Key);
    return found;
  }
}

const storeOf = (book: string): string => join(book, KEPT_FOLDER, 'store');

export const hasStore = (book: string): boolean => existsSync(storeOf(book));

/** LMDB trusts its file, and would end the process on one that is not its own. */
function checkHeader(folder: string): void {
  const header = Buffer.alloc(64);
  const file = openSync(join(folder, 'data.mdb'), 'r');
  readSync(file, header);
  closeSync(file);
  if (!header.includes(Buffer.from('dec0efbe', 'hex')) || statSync(join(folder, 'data.mdb')).size < 8192)
    throw damaged(folder);
}

const damaged = (folder: string): BookError =>
  new BookError([`${folder}: it is damaged, or was copied in part. Restore the whole folder from a backup.`]);

async function openDatabase(path: string, readOnly: boolean): Promise<Database> {
  // It takes a while to load, and most commands do not need it.
  const { open } = await import('lmdb');
  // Without overlappingSync, a commit has reached the disk when it returns.
  return open({ path, readOnly, noSubdir: false, overlappingSync: false, encoding: 'binary', keyEncoding: 'binary' });
}

/** It gets its name only once it is whole, so that a call that is killed leaves none. */
async function create(folder: string): Promise<void> {
  mkdirSync(dirname(folder), { recursive: true });
  const fresh = mkdtempSync(`${folder}-`);
  try {
    const database = await openDatabase(fresh, false);
    new KeptStore(database).set(['format'], { book: KEPT_FORMAT, state: STATE_FORMAT });
    await database.close();
    chmodSync(fresh, statSync(dirname(folder)).mode);
    renameSync(fresh, folder);
  } catch (error) {
    rmSync(fresh, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}

function checkStore(database: Database, folder: string): void {
  const { lastPageNumber, pageSize } = database.getStats() as { lastPageNumber: number; pageSize: number };
  if (statSync(join(folder, 'data.mdb')).size <= lastPageNumber * pageSize) throw damaged(folder);
  const format = new KeptStore(database).get(['format']) as { book: number; state: number } | undefined;
  if (!format) throw damaged(folder);
  if (format.book > KEPT_FORMAT || format.state > STATE_FORMAT)
    throw new BookError([
      `${folder}: it has format ${format.book}.${format.state}, and this navstrike reads up to ${KEPT_FORMAT}.${STATE_FORMAT}. Upgrade navstrike.`,
    ]);
}

/** `write` keeps what the work wrote. `try` throws it away. Both wait until no other such call is at work. */
export type Access = 'read' | 'write' | 'try';

async function inTransaction<T>(
  database: Database,
  access: Access,
  work: (store: KeptStore) => Promise<T>,
): Promise<T> {
  if (access === 'read') {
    const transaction = database.useReadTransaction();
    return work(new KeptStore(database, transaction)).finally(() => transaction.done());
  }
  const { ABORT } = await import('lmdb');
  let result: T | undefined;
  await database.transactionSync(async () => {
    const store = new KeptStore(database);
    store.set(['format'], { book: KEPT_FORMAT, state: STATE_FORMAT });
    result = await work(store);
    return access === 'try' ? ABORT : undefined;
  });
  return result as T;
}

async function withFolder<T>(folder: string, access: Access, work: (store: KeptStore) => Promise<T>): Promise<T> {
  let database: Database | undefined;
  try {
    if (!existsSync(folder)) await create(folder);
    checkHeader(folder);
    database = await openDatabase(folder, access === 'read');
    checkStore(database, folder);
    return await inTransaction(database, access, work);
  } catch (error) {
    // LMDB's own errors have a number for a code.
    if (typeof (error as { code?: unknown }).code !== 'number') throw error;
    throw new BookError([`${folder}: ${(error as Error).message}. Nothing of this call was kept. Is the disk full?`]);
  } finally {
    await database?.close();
  }
}

/** LMDB's lock keeps other processes out. Within this one, calls wait here. */
let lastCall: Promise<unknown> = Promise.resolve();

/** A book that has no store yet gets one only from `write`. */
export function withStore<T>(book: string, access: Access, work: (store: KeptStore) => Promise<T>): Promise<T> {
  const call = async (): Promise<T> => {
    if (access === 'write' || hasStore(book)) return withFolder(storeOf(book), access, work);
    const scratch = mkdtempSync(join(tmpdir(), 'navstrike-'));
    return withFolder(storeOf(scratch), access, work).finally(() => rmSync(scratch, { recursive: true }));
  };
  const result = lastCall.then(call);
  lastCall = result.catch(() => undefined);
  return result;
}
