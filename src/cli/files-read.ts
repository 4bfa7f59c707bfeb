/** The part of a summary that says what each file was read as, and what was not read. */
import type { FileRead } from '../book/contents';
import { nameOfSheet } from '../book/sources';
import { groupBy } from '../core/basics/collections';
import { count, firstOf } from './terminal';

/** Past so many files of one kind, they are counted and not listed. */
const LISTED_OF_A_KIND = 3;
const MOST_REMARKS = 30;

export function describeFiles(files: readonly FileRead[]): string[] {
  const nameOf = ({ file, sheet }: FileRead): string => nameOfSheet(file, sheet);
  const kinds = [
    ...groupBy(
      files.filter(({ as }) => as),
      ({ as }) => as ?? '',
    ),
  ].map(([kind, own]) => {
    const names = own.map(nameOf);
    const listed =
      names.length > LISTED_OF_A_KIND
        ? `${names.length} files, from ${names[0] ?? ''} to ${names.at(-1) ?? ''}`
        : names.join(', ');
    return `Read as ${kind}: ${listed} (${count(
      own.reduce((rows, file) => rows + file.rows, 0),
      'row',
    )})`;
  });
  const remarks = [
    ...groupBy(
      files.filter(({ remark }) => remark),
      ({ as, remark }) => `${as ?? ''} ${remark ?? ''}`,
    ).values(),
  ].map((own) => {
    const names = firstOf(own.map(nameOf), MOST_REMARKS).join(', ');
    return own[0]?.as ? `In ${names}, ${own[0].remark ?? ''}` : `Not read, since ${own[0]?.remark ?? ''}: ${names}`;
  });
  return [...kinds, ...firstOf(remarks, MOST_REMARKS)];
}
