/** Writes what follows from the schemas: the record types, the records page and the AsyncAPI document. */
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { stringify } from 'yaml';
import {
  INPUT_KINDS,
  isRequired,
  OUTPUT_KINDS,
  RECORD_KINDS,
  schemaOf,
  shapeOf,
  type Field,
  type FieldType,
  type RecordKind,
  type Shape,
} from '../../src/records/schemas';

const NOTICE = 'Generated from schemas/ by `npm run generate`. Do not edit.';

function shapesIn(type: FieldType): Shape[] {
  if (type.is === 'list') return shapesIn(type.of);
  return type.is === 'record' ? [type, ...type.fields.flatMap((field) => shapesIn(field.type))] : [];
}

function typeScriptOf(type: FieldType): string {
  if (type.is === 'list') return `readonly ${typeScriptOf(type.of)}[]`;
  if (type.is === 'record') return type.name;
  return { string: 'string', int: 'number', boolean: 'boolean', date: 'Day', instant: 'Instant', decimal: 'Decimal' }[
    type.is
  ];
}

function types(): string {
  const member = ({ name, doc, optional, oneOf, type }: Field): string =>
    `/** ${doc} */\nreadonly ${name}${optional ? '?' : ''}: ${oneOf?.map((value) => `'${value}'`).join(' | ') ?? typeScriptOf(type)};`;
  const table = (name: string, kinds: readonly RecordKind[]): string =>
    `export interface ${name} {\n${kinds.map((kind) => `readonly '${kind}': ${shapeOf(kind).name};`).join('\n')}}`;
  return [
    `// ${NOTICE}\nimport type { Day, Instant } from '../basics/days';\nimport type { Decimal } from '../basics/decimal';`,
    table('Inputs', INPUT_KINDS),
    table('Outputs', OUTPUT_KINDS),
    ...RECORD_KINDS.flatMap((kind) => shapesIn(shapeOf(kind))).map(
      ({ name, doc, fields }) => `/** ${doc} */\nexport interface ${name} {\n${fields.map(member).join('\n')}\n}`,
    ),
  ].join('\n\n');
}

function page(): string {
  const typeName = (type: FieldType): string =>
    type.is === 'list' ? `list of ${typeName(type.of)}` : type.is === 'record' ? type.name : type.is;
  const row = (field: Field): string => {
    const name = isRequired(field) ? `**${field.name}**` : field.name;
    const type = field.oneOf?.map((value) => `\`${value}\``).join(', ') ?? typeName(field.type);
    const fallback = field.fallback === undefined ? '' : `\`${JSON.stringify(field.fallback).replaceAll('"', '')}\``;
    return `| ${name} | ${type} | ${fallback} | ${field.doc} |`;
  };
  const section = (kind: RecordKind): string[] =>
    shapesIn(shapeOf(kind)).map(
      (shape, depth) =>
        `${depth === 0 ? `### ${kind}` : `#### ${shape.name}`}\n\n${shape.doc}\n\n` +
        `| Field | Type | Default | Meaning |\n|---|---|---|---|\n${shape.fields.map(row).join('\n')}`,
    );
  const introduction =
    'Each kind of record is one topic (`navstrike.trades`), one Avro schema (`schemas/trades.avsc`) and one file of a ' +
    'book (`trades.csv`). **Bold** fields are required. A field that ends in `Pct` is in percent. In Avro a decimal has ' +
    'precision 38 and scale 12, and an instant is `timestamp-millis`. [Rules](rules.md#identity-and-change) says how ' +
    'records are amended and cancelled.';
  return `${[
    `<!-- ${NOTICE} -->\n\n# Records\n\n${introduction}`,
    '## Inputs',
    ...INPUT_KINDS.flatMap(section),
    '## Outputs',
    ...OUTPUT_KINDS.flatMap(section),
    '## The audit trail',
    ...section('cuts'),
  ].join('\n\n')}\n`;
}

function asyncApi(): string {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
  const each = (describe: (kind: RecordKind) => unknown): unknown =>
    Object.fromEntries(RECORD_KINDS.map((kind) => [kind, describe(kind)]));
  const document = {
    asyncapi: '3.0.0',
    info: { title: 'navstrike', version, description: 'Read every output with isolation level read_committed.' },
    defaultContentType: 'application/vnd.apache.avro+binary',
    channels: each((kind) => ({
      address: `{prefix}.${kind}`,
      description: schemaOf(kind).doc,
      parameters: { prefix: { default: 'navstrike' } },
      messages: {
        [shapeOf(kind).name]: {
          payload: {
            schemaFormat: 'application/vnd.apache.avro;version=1.9.0',
            schema: { $ref: `../schemas/${kind}.avsc` },
          },
          bindings: {
            kafka: { key: { type: 'string' }, schemaIdLocation: 'payload', schemaIdPayloadEncoding: 'confluent' },
          },
        },
      },
    })),
    operations: each((kind) => ({
      action: INPUT_KINDS.some((input) => input === kind) ? 'receive' : 'send',
      channel: { $ref: `#/channels/${kind}` },
    })),
  };
  return `# ${NOTICE}\n${stringify(document)}`;
}

async function main(): Promise<void> {
  const typesFile = 'src/core/model/records.ts';
  const files = {
    [typesFile]: await format(types(), { ...(await resolveConfig(typesFile)), filepath: typesFile }),
    'docs/records.md': page(),
    'docs/asyncapi.yaml': asyncApi(),
  };
  for (const [file, text] of Object.entries(files)) {
    if (!process.argv.includes('--check')) writeFileSync(file, text);
    else if (readFileSync(file, 'utf8') !== text) throw new Error(`${file} is out of date. Run: npm run generate`);
  }
}

void main();
