/** `book.yaml`: what a file's own content may leave open, and how to read other systems' files. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BadValue, quoted } from '../records/limits';
import { INPUT_KINDS } from '../records/schemas';
import type { Conventions } from './cells/cell';
import { BookError, orSuggestion, squash } from './faults';
import { NO_MAPPING, type FileKind, type Mapping } from './mapping';
import { decodeText, FILE_LIMITS, readBytes } from './text-files';
import { parseYaml } from './yaml';

export interface BookSettings extends Conventions {
  /** Of files that are neither UTF-8 nor UTF-16. */
  readonly encoding?: string;
  readonly files?: readonly Mapping[];
}

/** Checks a value of YAML. `path` names it in a fault. */
type Reader<T> = (value: unknown, path: string) => T;

function wrong(path: string, expected: string): never {
  throw new BadValue(`${path} must be ${expected}.`);
}

const text: Reader<string> = (value, path) => (typeof value === 'string' ? value.trim() : wrong(path, 'one value'));

const oneOf =
  <T extends string>(...choices: T[]): Reader<T> =>
  (value, path) =>
    choices.find((choice) => choice === value || (squash(choice) !== '' && squash(choice) === squash(String(value)))) ??
    wrong(path, choices.map((choice) => JSON.stringify(choice)).join(' or '));

const listOf =
  <T>(item: Reader<T>): Reader<T[]> =>
  (value, path) =>
    (Array.isArray(value) ? value : [value]).map((each, index) => item(each, `${path} ${index + 1}`));

const mapOf =
  <T>(item: Reader<T>): Reader<Map<string, T>> =>
  (value, path) =>
    value instanceof Map
      ? new Map(Array.from(value, ([key, each]) => [String(key ?? '').trim(), item(each, `${path}, ${String(key)}`)]))
      : wrong(path, 'a map, with a colon after each name');

const fieldsOf =
  <T>(readers: { [K in keyof T]-?: Reader<T[K]> }): Reader<Partial<T>> =>
  (value, path) => {
    const names = Object.keys(readers) as (keyof T & string)[];
    const fields: Partial<T> = {};
    for (const [key, each] of mapOf((item) => item)(value, path)) {
      const name = names.find((known) => squash(known) === squash(key));
      if (!name) throw new BadValue(`${path}: there is no setting ${quoted(key)}${orSuggestion(key, names)}`);
      fields[name] = readers[name](each, `${path}: ${name}`);
    }
    return fields;
  };

const encoding: Reader<string> = (value, path) => {
  try {
    return new TextDecoder(text(value, path)).encoding;
  } catch {
    return wrong(path, 'a name such as windows-1252');
  }
};

const mapping: Reader<Mapping> = (value, path) => {
  const stated = fieldsOf<Mapping>({
    match: text,
    sheet: text,
    as: oneOf<FileKind>(...INPUT_KINDS, 'statement', 'nothing'),
    columns: mapOf(text),
    values: mapOf(mapOf(text)),
    set: mapOf(text),
    unsigned: listOf(text),
    skip: mapOf(listOf(text)),
    otherColumns: oneOf('ignore', 'stop'),
  })(value, path);
  return stated.match ? { ...NO_MAPPING, ...stated } : wrong(`${path}: match`, 'given, such as broker/*.csv');
};

const settings = fieldsOf<BookSettings>({
  decimalMark: oneOf('.', ','),
  dateOrder: oneOf('day-first', 'month-first'),
  encoding,
  files: (value, path) => (value ? listOf(mapping)(value, `${path}, entry`) : []),
});

export const isSettingsFile = (name: string): boolean => /^book\.ya?ml$/i.test(name);

/** Those of the book in this folder. */
export function readSettings(folder: string): BookSettings {
  const [name, twin] = readdirSync(folder).filter(isSettingsFile);
  if (name === undefined) return {};
  if (twin !== undefined) throw new BookError([`${twin}: ${name} is there too. Keep one of them.`]);
  const { value } = parseYaml(decodeText(readBytes(join(folder, name), FILE_LIMITS.yaml), name), name);
  try {
    return value ? settings(value, name) : {};
  } catch (error) {
    throw error instanceof BadValue ? new BookError([error.message]) : error;
  }
}
