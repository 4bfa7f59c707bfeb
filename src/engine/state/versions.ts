/** Identity and change: what a record is, given the versions of its id that came before. */
import { hash } from 'node:crypto';
import { plainName, type Fault } from '../../core/model/refusals';

function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value.constructor !== Object) return (value as { toString(): string }).toString();
  let text = '';
  for (const name in value) {
    const field: unknown = value[name as keyof object];
    if (field === undefined || name === 'where') continue;
    text += typeof field === 'string' ? `${name}"${field.length} ${field}` : `${name}=${canonical(field)};`;
  }
  return text;
}

/** 66 bits of a record's content. Absent fields do not count, so a new optional field changes no digest. */
export const digestOf = (record: object): string => hash('md5', canonical(record), 'base64').slice(0, 11);

/** Whether an entry of terms says anything new, given the one that there is from its date. */
export const changesHistory = (replaced: object | undefined, entry: { readonly cancelled?: boolean }): boolean =>
  entry.cancelled ? replaced !== undefined : !replaced || digestOf(replaced) !== digestOf(entry);

/** "<version> <digest>" for each version taken, and the same after "!" for each that was refused. */
export type Versions = readonly string[];

export type VersionComparison =
  | { readonly is: 'duplicate' }
  | { readonly is: 'newest' | 'superseded'; readonly versions: Versions }
  | { readonly is: 'conflict'; readonly versions: Versions; readonly fault: Fault };

export const asRefused = (versions: Versions): Versions => [...versions.slice(0, -1), `!${versions.at(-1) ?? ''}`];

export const withoutVersion = (versions: Versions, version: number): Versions =>
  versions.filter((seen) => parseInt(seen) !== version);

/** A record that corrects only the spelling of its instrument takes the place of the misspelt one, under the same version. */
export function versionsAgainst<T extends { readonly instrumentId: string; readonly version: number }>(
  known: Versions,
  latest: T | undefined,
  record: T,
): Versions {
  const isRespelt =
    latest?.version === record.version &&
    latest.instrumentId !== record.instrumentId &&
    plainName(latest.instrumentId) === plainName(record.instrumentId);
  return isRespelt && !known.includes(`${record.version} ${digestOf(record)}`)
    ? known.map((seen) => (parseInt(seen) === record.version ? `!${seen}` : seen))
    : known;
}

export function compareVersion(known: Versions, record: { readonly version: number }): VersionComparison {
  const { version } = record;
  const entry = `${version} ${digestOf(record)}`;
  if (known.length === 0) return { is: 'newest', versions: [entry] };
  if (known.includes(entry) || known.includes(`!${entry}`)) return { is: 'duplicate' };
  const versions = [...known, entry];
  if (!known.some((seen) => parseInt(seen) === version)) {
    return { is: known.some((seen) => parseInt(seen) > version) ? 'superseded' : 'newest', versions };
  }
  const message = `Version ${version} came before with other content, and that stands. To change it, send a higher version.`;
  return { is: 'conflict', versions: asRefused(versions), fault: { code: 'conflict', message } };
}
