/** `funds.yaml`: a list of terms, in which a later entry for a fund repeats only the top-level fields that change. */
import { sortedBy } from '../core/basics/collections';
import { ALWAYS } from '../core/basics/days';
import type { FundTerms } from '../core/model/records';
import { BadValue, quoted, readableOf } from '../records/limits';
import { isRequired, shapeOf, type Field, type FieldType, type Shape } from '../records/schemas';
import { Ambiguous, cellReader } from './cells/cell';
import { BookError, orSuggestion, squash } from './faults';
import { invalid, RECORDED_AT, validated, type Context, type Row } from './row';
import { parseYaml } from './yaml';

type Values = Record<string, unknown>;

interface TermsReading {
  readonly where: string;
  readonly context: Context;
  readonly problems: string[];
}

const isNothing = (value: unknown, type: FieldType): boolean =>
  value === null ||
  (typeof value === 'string' &&
    (/^(|~|null)$/i.test(value) ||
      (type.is !== 'string' && type.is !== 'boolean' && /^(off|false|none)$/i.test(value))));

function readValue(field: Field, type: FieldType, value: unknown, reading: TermsReading): unknown {
  if (type.is === 'list')
    return (Array.isArray(value) ? value : [value]).map((item) => readValue(field, type.of, item, reading));
  if (type.is === 'record') {
    if (!(value instanceof Map))
      throw new BadValue(`${field.name} must be a map of ${type.fields.map(({ name }) => name).join(', ')}.`);
    return complete(type, readFields(type.fields, value, reading), reading);
  }
  if (typeof value !== 'string') throw new BadValue(`${field.name} must be one value, not a list or a map.`);
  const { decimalMark, dateOrder } = reading.context.settings;
  return cellReader({ ...field, type }, 'FundTerms', {
    decimalMark: value.includes(',') ? decimalMark : '.',
    dateOrder,
  })(value.trim(), 'UTC');
}

/** The fields that are stated. One that is switched off is there with its default. */
function readFields(fields: readonly Field[], stated: ReadonlyMap<unknown, unknown>, reading: TermsReading): Values {
  const { where, context, problems } = reading;
  const values: Values = {};
  for (const [key, value] of stated) {
    const name = String(key);
    const field = fields.find((known) => squash(known.name) === squash(name));
    try {
      if (!field)
        context.faults.push(
          `${where}: there is no term ${quoted(name)}${orSuggestion(
            name,
            fields.map((known) => known.name),
          )}`,
        );
      else if (field.name in values) context.faults.push(`${where}: ${field.name} is there twice.`);
      else if (isNothing(value, field.type)) values[field.name] = field.fallback;
      else values[field.name] = field === RECORDED_AT ? value : readValue(field, field.type, value, reading);
    } catch (error) {
      if (error instanceof Ambiguous) context.faults.push(`${where}: ${error.message}`);
      else if (error instanceof BadValue) problems.push(error.message);
      else throw error;
    }
  }
  return values;
}

function complete({ fields }: Shape, values: Values, { problems }: TermsReading): Values {
  const missing = fields.filter((field) => isRequired(field) && values[field.name] === undefined);
  if (problems.length === 0) problems.push(...missing.map(({ name }) => `${name} is needed.`));
  return Object.fromEntries(fields.map(({ name, fallback }) => [name, values[name] ?? fallback]));
}

function recordedAtOf(text: unknown, zone: string, reading: TermsReading): number | undefined {
  try {
    return typeof text === 'string'
      ? (cellReader(RECORDED_AT, '', reading.context.settings)(text, zone) as number)
      : undefined;
  } catch (error) {
    reading.context.faults.push(`${reading.where}: ${(error as Error).message}`);
    return undefined;
  }
}

export function readFundsFile(text: string, name: string, context: Context): Row[] {
  const shape = shapeOf('funds');
  const { value, lines } = parseYaml(text, name);
  const items: unknown[] = Array.isArray(value) ? value : value ? [value] : [];
  const lastFrom = new Map<unknown, unknown>();
  const entries = items.map((item, index) => {
    const reading = { where: `${name} line ${lines[index] ?? 1}`, context, problems: [] as string[] };
    if (!(item instanceof Map)) throw new BookError([`${reading.where}: each fund must be a map, such as "- id: F1".`]);
    const stated = readFields([...shape.fields, RECORDED_AT], item, reading);
    if (!('from' in stated)) stated.from = lastFrom.get(stated.id);
    lastFrom.set(stated.id, stated.from);
    return { reading, stated, index };
  });

  const inForce = new Map<unknown, FundTerms>();
  const rows: Row[] = [];
  for (const { reading, stated, index } of sortedBy(
    entries,
    (entry) => (entry.stated.from as string | undefined) ?? ALWAYS,
  )) {
    const before = inForce.get(stated.id);
    const terms = complete(shape, { ...before, cancelled: undefined, ...stated }, reading);
    const { where, problems } = reading;
    const arrival =
      problems.length > 0
        ? invalid('funds', readableOf(terms), problems.join(' '), where)
        : validated('funds', terms, where);
    const isTaken =
      arrival.kind === 'funds' &&
      !arrival.record.cancelled &&
      arrival.record.currency === (before ?? arrival.record).currency;
    if (isTaken) inForce.set(stated.id, arrival.record);
    rows[index] = {
      arrival,
      recordedAt: recordedAtOf(stated.recordedAt, inForce.get(stated.id)?.timeZone ?? 'Europe/Zagreb', reading),
    };
  }
  return rows;
}
