import { Agent } from 'node:https';
import { COMPATIBILITY, SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { types, type ForSchemaOptions, type Schema, type Type } from 'avsc';
import { getOrCreate } from '../../core/basics/collections';
import { avroReader, Undecodable } from '../../records/avro-reader';
import { avroWriter, HEADER_BYTES } from '../../records/avro-writer';
import { INPUT_KINDS, schemaOf, shapeOf, type RecordKind } from '../../records/schemas';
import { OperatorError, reasonOf, topicOf, withoutCredentials, type Settings } from '../settings';
import { within } from '../waiting';

/** avsc forgets the logical types that it does not know, and with them a decimal's scale. This only keeps them. */
class KeptLogicalType extends types.LogicalType {
  private readonly stated: object;

  constructor(schema: Schema, options: ForSchemaOptions) {
    super(schema, options);
    const { scale } = schema as { scale?: number };
    this.stated = scale === undefined ? {} : { scale };
  }

  protected override _export(schema: Schema): void {
    Object.assign(schema, this.stated);
  }

  protected override _fromValue(value: unknown): unknown {
    return value;
  }

  protected override _toValue(value: unknown): unknown {
    return value;
  }
}

const LOGICAL_TYPES = [
  'decimal',
  'date',
  'timestamp-millis',
  'timestamp-micros',
  'local-timestamp-millis',
  'local-timestamp-micros',
];
const TIMEOUT_MS = 10_000;

export type Writer = (record: object) => Buffer;
export type Reader = (message: Buffer) => object;

/** Undefined if the message is not in the Confluent wire format. */
export const schemaIdOf = (message: Buffer): number | undefined =>
  message.length >= HEADER_BYTES && message[0] === 0 ? message.readUInt32BE(1) : undefined;

const refusing =
  (reason: string): Reader =>
  () => {
    throw new Undecodable(reason);
  };

const statusOf = (error: unknown): unknown => (error as { status?: unknown }).status;

/** Subjects are `<topic>-value`. Only `setup` writes to the registry. */
export class Registry {
  private readonly client: SchemaRegistry;
  private readonly writers = new Map<RecordKind, Writer>();
  private readonly readers = new Map<RecordKind, Map<number, Reader>>();

  constructor(private readonly settings: Settings) {
    const url = new URL(settings.registryUrl);
    const inUrl = url.username
      ? { username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) }
      : undefined;
    const agent = url.protocol === 'https:' ? new Agent(settings.registryTls) : undefined;
    const logicalTypes = Object.fromEntries(LOGICAL_TYPES.map((name) => [name, KeptLogicalType as never]));
    this.client = new SchemaRegistry(
      {
        host: withoutCredentials(settings.registryUrl).replace(/\/$/, ''),
        auth: settings.registryAuth ?? inUrl,
        agent,
        retry: { retries: 1 },
      },
      { [SchemaType.AVRO]: { logicalTypes } },
    );
  }

  /** Safe to repeat. A new subject is held to full compatibility with all its versions; one that exists keeps its level. */
  async register(kind: RecordKind): Promise<void> {
    const register = (compatibility: COMPATIBILITY): Promise<unknown> =>
      within(TIMEOUT_MS, 'it', this.client.register(this.schema(kind), { subject: this.subject(kind), compatibility }));
    try {
      await register(COMPATIBILITY.FULL_TRANSITIVE).catch((error: unknown) => {
        const [, level] = /!= (\w+)\)/.exec(reasonOf(error)) ?? [];
        const theirs = Object.values(COMPATIBILITY).find((known: string) => known === level);
        if (theirs === undefined) throw error;
        return register(theirs);
      });
    } catch (error) {
      throw statusOf(error) === 409
        ? new OperatorError(`The registry refuses the schema of ${this.subject(kind)}: ${reasonOf(error)}`)
        : this.outage(error);
    }
  }

  async writer(kind: RecordKind): Promise<Writer> {
    const writer = this.writers.get(kind) ?? avroWriter(kind, await this.lookUp(kind));
    this.writers.set(kind, writer);
    return writer;
  }

  /**
   * Fetches the schemas of these messages, so that `read` needs no waiting. It throws only for an outage. Ids that the
   * registry lacks go into `unknown`, and are not asked for while they are there.
   */
  async prepare(
    kind: RecordKind,
    messages: Iterable<{ readonly value: Buffer | null }>,
    unknown = new Set<number>(),
  ): Promise<void> {
    const readers = getOrCreate(this.readers, kind, () => new Map<number, Reader>());
    for (const { value } of messages) {
      const id = value ? schemaIdOf(value) : undefined;
      if (id === undefined || readers.has(id) || unknown.has(id)) continue;
      const reader = await this.fetchReader(kind, id);
      if (reader) readers.set(id, reader);
      else unknown.add(id);
    }
  }

  /** Throws `Undecodable` or `InvalidRecord`. */
  read(kind: RecordKind, message: Buffer | null): object {
    const id = message ? schemaIdOf(message) : undefined;
    if (!message || id === undefined)
      throw new Undecodable(message ? 'It is not in the Confluent wire format.' : 'It has no value.');
    const reader = this.readers.get(kind)?.get(id);
    if (!reader) throw new Undecodable(`The registry has no schema ${id}.`);
    return reader(message);
  }

  private subject(kind: RecordKind): string {
    return `${topicOf(this.settings, kind)}-value`;
  }

  private schema(kind: RecordKind): { type: SchemaType.AVRO; schema: string } {
    return { type: SchemaType.AVRO, schema: JSON.stringify(schemaOf(kind)) };
  }

  private outage(error: unknown): OperatorError {
    return new OperatorError(
      `The schema registry at ${withoutCredentials(this.settings.registryUrl)} cannot be reached: ${reasonOf(error)}`,
    );
  }

  private async lookUp(kind: RecordKind): Promise<number> {
    try {
      return await within(TIMEOUT_MS, 'it', this.client.getRegistryIdBySchema(this.subject(kind), this.schema(kind)));
    } catch (error) {
      if ((error as Error).name !== 'ConfluentSchemaRegistryError') throw this.outage(error);
      throw new OperatorError(
        `The schema registry at ${withoutCredentials(this.settings.registryUrl)} lacks the schema of ${this.subject(kind)}. Run: navstrike setup`,
      );
    }
  }

  /** Undefined if there is no such schema. */
  private async fetchReader(kind: RecordKind, id: number, wasMissing = false): Promise<Reader | undefined> {
    let type: Type;
    try {
      type = (await within(TIMEOUT_MS, 'it', this.client.getSchema(id))) as Type;
    } catch (error) {
      if ((error as Error).name === 'ConfluentSchemaRegistryArgumentError')
        return refusing(`Schema ${id} cannot be read: ${reasonOf(error)}`);
      if (statusOf(error) !== 404) throw this.outage(error);
      // A proxy, or a registry that has lost its data, says 404 too. It is believed only if it knows our own schema
      // after saying so, twice, since the outage may have ended between the two questions.
      await this.lookUp(kind);
      return wasMissing ? undefined : this.fetchReader(kind, id, true);
    }
    try {
      return avroReader(
        shapeOf(kind),
        type.schema({ exportAttrs: true }) as object,
        INPUT_KINDS.some((input) => input === kind),
      );
    } catch (error) {
      return refusing(error instanceof Undecodable ? error.message : `Schema ${id} is no Avro record.`);
    }
  }
}
