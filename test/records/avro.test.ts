import { Type } from 'avsc';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { recordFrom } from '../../src/book/plain-records';
import { Decimal } from '../../src/core/basics/decimal';
import { Undecodable } from '../../src/records/avro-fields';
import { avroReader, InvalidRecord } from '../../src/records/avro-reader';
import { readingType } from '../../src/records/avro-types';
import { avroWriter } from '../../src/records/avro-writer';
import { decimalFromBytes, decimalToBytes } from '../../src/records/decimal-bytes';
import { RECORD_KINDS, schemaOf, shapeOf } from '../../src/records/schemas';
import { seeded } from '../support/properties';

const integerOf = (bytes: Buffer) => BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));

const digitsOf = ({ s, e, d }: Decimal) => ({ s, e, d });

test('any bytes at any scale give the decimal that the integer says', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 20 }), fc.integer({ min: 0, max: 30 }), (bytes, scale) => {
      expect(digitsOf(decimalFromBytes(Buffer.from(bytes), scale))).toEqual(
        digitsOf(new Decimal(`${integerOf(Buffer.from(bytes))}e-${scale}`)),
      );
    }),
    seeded(5000),
  );
});

test('any decimal that fits gives its integer at scale 12, and one that does not is never rounded', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 0, max: 25 }).chain((digits) => fc.bigInt(-(10n ** BigInt(digits)), 10n ** BigInt(digits))),
      fc.integer({ min: 0, max: 12 }),
      (integer, scale) => {
        expect(integerOf(decimalToBytes(new Decimal(`${integer}e-${scale}`), 12))).toBe(
          integer * 10n ** BigInt(12 - scale),
        );
      },
    ),
    seeded(5000),
  );
  for (const text of ['1e-13', '1e-20', '1.00000000000001', '1e26'])
    expect(() => decimalToBytes(new Decimal(text), 12)).toThrow(/does not fit/);
});

const { record: terms } = recordFrom('funds', {
  id: 'F',
  currency: 'EUR',
  rulebook: 'hr-2024',
  holidays: ['2025-05-02'],
  classes: [{ id: 'A', exitFees: [{ heldUnderDays: 9, ratePct: '1.5' }] }],
});
const readTerms = avroReader(shapeOf('funds'), readingType(schemaOf('funds')), true);

test('nested terms come back as they were written', () => {
  expect(readTerms(avroWriter('funds', 1)(terms))).toEqual(terms);
});

test('a list that claims fifty million items is refused by its length', () => {
  const message = avroWriter('funds', 1)(terms);
  const claim = Type.forSchema('long').toBuffer(50_000_000);
  expect(() => readTerms(Buffer.concat([message.subarray(0, message.indexOf('HR') + 2), claim]))).toThrow(
    /its lists are longer than the message/,
  );
});

test('no bytes can do more than be refused', () => {
  const good = avroWriter('funds', 1)(terms);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: 5, max: good.length - 1 }), fc.integer({ min: 0, max: 255 })), {
        minLength: 1,
        maxLength: 4,
      }),
      (changes) => {
        const message = Buffer.from(good);
        for (const [index, byte] of changes) message[index] = byte;
        try {
          return 'id' in readTerms(message);
        } catch (error) {
          return error instanceof Undecodable || (error instanceof InvalidRecord && !/report it/.test(error.message));
        }
      },
    ),
    seeded(3000),
  );
});

test('no bytes can do more than be refused, under any schema of lists, maps, unions and records', () => {
  const { type } = fc.letrec((tie) => ({
    type: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('null', 'long', 'string', 'bytes', 'double', 'boolean'),
      tie('type').map((items) => ({ type: 'array', items })),
      tie('type').map((values) => ({ type: 'map', values })),
      tie('type').map((items) => ['null', 'Theirs', { type: 'array', items }]),
    ),
  }));
  const theirs = (added: unknown) => ({
    type: 'record',
    name: 'Theirs',
    fields: [
      { name: 'added', type: added },
      { name: 'id', type: 'string' },
      { name: 'date', type: 'int' },
    ],
  });
  const bytes = fc.array(fc.oneof(fc.nat(6), fc.nat(255), fc.constant(255)), { maxLength: 40 });
  fc.assert(
    fc.property(type, bytes, (added, payload) => {
      const read = avroReader(shapeOf('triggers'), readingType(theirs(added)), true);
      try {
        return 'id' in read(Buffer.from([0, 0, 0, 0, 0, ...payload]));
      } catch (error) {
        return error instanceof Undecodable || (error instanceof InvalidRecord && !/report it/.test(error.message));
      }
    }),
    seeded(2000),
  );
});

test.each([
  [{ id: 'x'.repeat(129) }, /^id is 129 characters long/],
  [{ gatePct: new Decimal('1e18') }, /^gatePct has over 18 digits/],
  [{ from: '2200-01-01' }, /^from is not between/],
  [{ rulebook: 'hr-2030' }, /^rulebook is "hr-2030"/],
  [{ id: '' }, /^id is needed/],
])('%j is past the limits', (change, message) => {
  expect(() => readTerms(avroWriter('funds', 1)({ ...terms, ...change }))).toThrow(message);
});

describe("another writer's schema", () => {
  const price = { type: 'fixed', name: 'Cents', size: 3, logicalType: 'decimal', precision: 6, scale: 2 };
  const schema = {
    type: 'record',
    name: 'Theirs',
    fields: [
      { name: 'price', type: [price, 'null'] },
      { name: 'desk', type: { type: 'map', values: 'double' } },
      { name: 'volume', type: ['null', 'Cents'] },
      { name: 'kind', type: 'string' },
      { name: 'source', type: ['null', { type: 'enum', name: 'Source', symbols: ['ZSE', 'OTC'] }] },
      { name: 'date', type: 'int' },
      { name: 'instrumentId', type: 'string' },
    ],
  };
  const read = avroReader(shapeOf('prices'), readingType(schema), true);
  const cents = (hex) => Buffer.from(hex, 'hex');
  const sent = { price: cents('003039'), desk: { a: 1.5 }, volume: cents('000064'), kind: '', source: 'OTC' };
  const message = (change = {}) =>
    Buffer.concat([
      Buffer.alloc(5),
      Type.forSchema(schema as never).toBuffer({ ...sent, date: 20_000, instrumentId: 'Končar', ...change }),
    ]);

  test('is read by name, at its own scale, and into our order of fields', () => {
    const stated = { instrumentId: 'Končar', date: '2024-10-04', price: '123.45', volume: '1', source: 'OTC' };
    expect(Object.entries(read(message()))).toEqual(Object.entries(recordFrom('prices', stated).record));
  });

  test('names the record whose value is missing, unless its bytes are broken too', () => {
    expect(() => read(message({ price: null }))).toThrow(
      expect.objectContaining({
        message: 'price is needed.',
        readable: { source: 'OTC', instrumentId: 'Končar', date: '2024-10-04' },
      }),
    );
    expect(() => read(message({ price: null }).subarray(0, -1))).toThrow('it ends too early');
    expect(() => read(Buffer.concat([message(), Buffer.alloc(1)]))).toThrow('It is longer than its schema says.');
    expect(() => read(message().fill(4, 5, 6))).toThrow('It does not fit its schema: a union has no such branch.');
  });

  test('is not blamed for a fault of ours', () => {
    const shape = shapeOf('prices');
    const broken = { ...shape, fields: shape.fields.map((field) => ({ ...field, oneOf: 7 as never })) };
    expect(() => avroReader(broken, readingType(schema), true)(message())).toThrow(
      expect.objectContaining({
        message: expect.stringMatching(/^navstrike failed on this record: TypeError/),
        readable: { source: 'OTC', instrumentId: 'Končar', date: '2024-10-04' },
      }),
    );
  });
});

describe.each(RECORD_KINDS)('the schema of %s', (kind) => {
  const current = JSON.stringify(schemaOf(kind));

  test('documents every field, and gives every optional one a default', () => {
    const fields: any[] = [];
    JSON.parse(current, (key, value) => (key === 'fields' && fields.push(...value), value));
    expect(fields.filter((field) => !field.doc || (Array.isArray(field.type) && field.default !== null))).toEqual([]);
  });

  // Each release adds a file of its schemas to released/. None is ever changed.
  test.each(readdirSync(join(__dirname, 'released')))(
    'reads, and is read by, that of %s, and keeps its fields',
    (file) => {
      const earlier = JSON.parse(readFileSync(join(__dirname, 'released', file), 'utf8'))[kind];
      const now = Type.forSchema(JSON.parse(current));
      const then = Type.forSchema(earlier ?? JSON.parse(current));
      expect(() => [now.createResolver(then), then.createResolver(now)]).not.toThrow();
      // avsc resolves two decimals of different scales, and a dropped field that had a default, without a word.
      const typesOf = (schema: any) =>
        Object.fromEntries(
          schema.fields.map((field: any) => [
            field.name,
            JSON.stringify(field.type).match(/"(logicalType|scale)":[^,}]+/g)?.[1],
          ]),
        );
      expect(typesOf(JSON.parse(current))).toMatchObject(typesOf(earlier ?? { fields: [] }));
    },
  );
});
