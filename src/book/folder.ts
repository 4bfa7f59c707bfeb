/** The files of a book's folder, and the kind of record that each one's name and place give it. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { sortedBy } from '../core/basics/collections';
import type { InputKind } from '../core/model/events';
import { INPUT_KINDS, OUTPUT_KINDS } from '../records/schemas';
import { BookError, squash } from './faults';
import { isSettingsFile } from './settings';

export interface BookFile {
  readonly path: string;
  /** From the book's folder, with `/` between folders. */
  readonly name: string;
  readonly extension: string;
  readonly size: number;
  /** Why it, or the folder that it is, is not read at all. */
  readonly passedOver?: string;
}

export const kindNamed = (name: string): InputKind | undefined =>
  INPUT_KINDS.find((kind) => squash(name).startsWith(squash(kind)));

/** By its own name, or else by the nearest folder that names one. */
export const kindOfFile = ({ name }: BookFile): InputKind | undefined =>
  name.split('/').map(kindNamed).findLast(Boolean);

/** Such a file must be one of the book's. One in a subfolder need not be. */
export const isAtTheTop = ({ name }: BookFile): boolean => !name.includes('/');

export const bookFile = (path: string, name = basename(path)): BookFile => ({
  path,
  name: name.normalize('NFC'),
  extension: extname(path).toLowerCase(),
  size: statSync(path, { throwIfNoEntry: false })?.size ?? 0,
});

/** The folder in which `navstrike strike` keeps a book. */
export const KEPT_FOLDER = '.navstrike';

const isOutputFile = (name: string): boolean => OUTPUT_KINDS.some((kind) => name === `${kind}.csv`);

function whyPassedOver(path: string, isFolder: boolean): string | undefined {
  const name = basename(path);
  const [start] = /^(\.|_|~\$)/.exec(name) ?? [];
  if (start !== undefined) return `its name starts with ${start}`;
  const isOutput = isFolder
    ? ['valuations.csv', 'unit-prices.csv'].every((output) => existsSync(join(path, output)))
    : isOutputFile(name);
  return isOutput ? "it is navstrike's output" : undefined;
}

/** To any depth, in the order of their names. */
export function filesIn(root: string): BookFile[] {
  const visited = new Set<string>();
  function walk(folder: string, prefix: string): BookFile[] {
    // A link may lead back to a folder that has been read.
    if (visited.has(realpathSync(folder))) return [];
    visited.add(realpathSync(folder));
    return sortedBy(readdirSync(folder), String).flatMap((own) => {
      if (prefix === '' && (own === KEPT_FOLDER || isSettingsFile(own))) return [];
      const path = join(folder, own);
      const stats = statSync(path, { throwIfNoEntry: false });
      const isFolder = stats?.isDirectory() ?? false;
      const passedOver = whyPassedOver(path, isFolder);
      if (passedOver !== undefined) return { ...bookFile(path, prefix + own + (isFolder ? '/' : '')), passedOver };
      if (isFolder) return walk(path, `${prefix}${own}/`);
      if (stats?.isFile()) return bookFile(path, prefix + own);
      throw new BookError([`${prefix}${own}: it is no file, or a link to one that is not there.`]);
    });
  }
  return walk(root, '');
}

/** One file by itself, with the folder of its book: the nearest above it that has book.yaml or funds.yaml, else its own. */
export function loneFile(path: string): { root: string; file: BookFile } {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new BookError([`${path}: there is no such file.`]);
  const isBook = (folder: string): boolean =>
    ['book.yaml', 'book.yml', 'funds.yaml'].some((name) => existsSync(join(folder, name)));
  let root = dirname(resolve(path));
  while (!isBook(root) && dirname(root) !== root) root = dirname(root);
  if (!isBook(root)) root = dirname(resolve(path));
  return { root, file: bookFile(path, relative(root, resolve(path)).replaceAll('\\', '/')) };
}
