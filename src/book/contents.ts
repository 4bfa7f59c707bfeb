/** Reads every file of a book, and says what each was read as. */
import { existsSync, statSync } from 'node:fs';
import type { InputKind } from '../core/model/events';
import type { FundTerms, Instrument } from '../core/model/records';
import { fundOf } from '../core/model/refusals';
import { isForAllFunds } from '../engine/driver';
import { isMarketKind } from '../engine/market/access';
import { INPUT_KINDS } from '../records/schemas';
import { BookConventions } from './conventions';
import { BookError, orFaults } from './faults';
import { filesIn, isAtTheTop, kindOfFile, loneFile, type BookFile } from './folder';
import { mappingOf, NO_MAPPING } from './mapping';
import { asTooLarge, checkRoom, HEAP_SHARES } from './memory';
import type { Context, Row } from './row';
import { kindOfArrival } from './row';
import { readSettings } from './settings';
import { readSource, sourcesOf, type Source } from './sources';

/** A file, or one sheet of it. */
export interface FileRead {
  readonly file: string;
  readonly sheet?: string;
  readonly size: number;
  /** Undefined if it was not read. */
  readonly as?: InputKind;
  readonly rows: number;
  /** What was left out of it, or why it was not read. */
  readonly remark?: string;
}

export interface Contents {
  /** By kind, in the order in which the rows of one instant are taken. */
  readonly parts: readonly { readonly file: string; readonly rows: readonly Row[] }[];
  readonly files: readonly FileRead[];
  readonly context: Context;
}

export interface BookOptions extends Pick<Context, 'isOwn'> {
  /** From elsewhere, oldest first, for a book that adds to what was sent or kept before. */
  readonly knownTerms?: readonly FundTerms[];
  readonly knownInstruments?: readonly Instrument[];
  readonly onProgress?: (done: number, total: number) => void;
}

const fundOfRow = ({ arrival }: Row): string | undefined =>
  arrival.kind === 'refusal' ? arrival.refusal.fundId : fundOf(arrival.kind, arrival.record);

/** Whether every part of a book needs it. */
const isForAll = ({ arrival }: Row): boolean =>
  isMarketKind(kindOfArrival(arrival)) || (arrival.kind === 'triggers' && isForAllFunds(arrival));

const placeOfKind = (kind: InputKind | undefined): number => (kind ? INPUT_KINDS.indexOf(kind) : INPUT_KINDS.length);

/** A file in a subfolder need not be one of the book's, so one of no kind that cannot be opened stops nothing. */
function sourcesAmong(files: readonly BookFile[], context: Context, mustBeRead: (file: BookFile) => boolean): Source[] {
  const sources = files.flatMap((file) => {
    const isOurs = mustBeRead(file) || kindOfFile(file) || mappingOf(context.settings.files ?? [], file.name).as;
    const found = orFaults(isOurs ? context.faults : [], () => sourcesOf(file, context.settings));
    return found ?? [{ file, mapping: NO_MAPPING, passedOver: 'it cannot be opened' }];
  });
  return sources.sort((a, b) => placeOfKind(a.kind) - placeOfKind(b.kind));
}

function readAll(
  files: readonly BookFile[],
  start: Pick<Context, 'settings' | 'conventions'>,
  isLone: boolean,
  { knownTerms = [], knownInstruments = [], onProgress, isOwn }: BookOptions,
): Contents {
  const funds = new Map(knownTerms.map((terms) => [terms.id, terms]));
  const currencies = new Map<string, string>();
  const note = ({ id, isin = id, currency }: Instrument): unknown => currencies.set(isin, currency).set(id, currency);
  knownInstruments.forEach(note);
  const context: Context = { ...start, funds, currencies, isOwn, faults: [] };
  const mustBeRead = (file: BookFile): boolean => isLone || isAtTheTop(file);

  const sources = sourcesAmong(files, context, mustBeRead);
  const sizeOf = ({ file, passedOver }: Source): number => (passedOver === undefined ? file.size : 0);
  const total = sources.reduce((bytes, source) => bytes + sizeOf(source), 0);
  let done = 0;
  const readings = sources.map((source) => {
    const onShare = (share: number): void => {
      checkRoom(HEAP_SHARES.reading);
      onProgress?.(done + share * sizeOf(source), total);
    };
    onShare(0);
    const reading = orFaults(context.faults, () =>
      readSource(source, { ...context, onShare }, mustBeRead(source.file)),
    );
    done += sizeOf(source);
    for (const { arrival } of reading?.rows ?? []) {
      if (arrival.kind === 'funds') funds.set(arrival.record.id, arrival.record);
      if (arrival.kind === 'instruments') note(arrival.record);
    }
    return { source, rows: [], ...reading };
  });
  return {
    parts: readings.flatMap(({ source, as, rows }) =>
      as
        ? { file: source.file.name, rows: isOwn ? rows.filter((row) => isForAll(row) || isOwn(fundOfRow(row))) : rows }
        : [],
    ),
    files: readings.map(({ source: { file, sheet }, as, rows, remark }) => ({
      file: file.name,
      sheet,
      size: file.size,
      as,
      rows: isOwn ? rows.filter((row) => isOwn(fundOfRow(row))).length : rows.length,
      remark,
    })),
    context,
  };
}

/** `path` is a folder, or one file. Throws a `BookError` with all that keeps it from being read. */
export function readContents(path: string, options: BookOptions = {}): Contents {
  if (!existsSync(path)) throw noSuchBook(path);
  const lone = statSync(path).isDirectory() ? undefined : loneFile(path);
  const files = lone ? [lone.file] : filesIn(path);
  const start = { settings: readSettings(lone?.root ?? path), conventions: new BookConventions() };
  const read = (): Contents => readAll(files, start, lone !== undefined, options);
  try {
    let contents: Contents | undefined = read();
    if (start.conventions.isOutdated) {
      contents = undefined; // so that the two readings are not in memory together
      contents = read();
    }
    const { faults } = contents.context;
    if (faults.length === 0) return contents;
    const refused = contents.parts.flatMap(({ rows }) =>
      rows.flatMap(({ arrival }) =>
        arrival.kind === 'refusal' ? `${arrival.refusal.where}: ${arrival.refusal.message}` : [],
      ),
    );
    throw new BookError([...faults, ...refused]);
  } catch (error) {
    throw asTooLarge(error, files);
  }
}

export const noSuchBook = (path: string): BookError =>
  new BookError([`${path}: there is no such book. Start one with: navstrike init ${path}`]);

export const noRecords = (path: string): BookError =>
  new BookError([`${path}: it has no records. A book starts with funds.yaml; navstrike init writes one.`]);

/** For `asTooLarge`. */
export const sizesOf = (files: readonly FileRead[]): { name: string; size: number }[] =>
  files.flatMap(({ file, size, as }) => (as ? { name: file, size } : []));
