import { Agent } from 'node:https';
import { COMPATIBILITY, SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import type { Type } from 'avsc';
import { getOrCreate } from '../../core/basics/collections';
import { Undecodable } from '../../records/avro-fields';
import { avroReader } from '../../records/avro-reader';
import { READING_OPTIONS } from '../../records/avro-types';
import { avroWriter } from '../../records/avro-writer';
import { INPUT_KINDS, schemaOf, shapeOf, type RecordKind } from '../../records/schemas';
import { schemaIdOf, type SchemaId } from '../../records/wire-format';
import { OperatorError, reasonOf, topicOf, withoutCredentials, type Settings } from '../settings';
import { within } from '../waiting';

const TIMEOUT_MS = 10_000;

/** Past so many schemas that cannot be had, a batch's other ids are looked for only among those of its subject. */
const MOST_UNKNOWN_IDS = 20;
const MOST_VERSIONS = 1000;

export type Writer = (record: object) => Buffer;
export type Reader = (message: Buffer) => object;

type Middleware = NonNullable<ConstructorParameters<typeof SchemaRegistry>[0]['middlewares']>[number];

/** The client asks for a schema by its id alone. A GUID in that place goes to Confluent's path for those. */
const byGuid: Middleware = () => ({
  async prepareRequest(next) {
    const request = await next();
    const { id } = request.params() as { id?: unknown };
    return typeof id === 'string' ? request.enhance({ path: '/schemas/guids/{id}' }) : request;
  },
});

const refusing =
  (reason: string): Reader =>
  () => {
    throw new Undecodable(reason);
  };

const statusOf = (error: unknown): unknown => (error as { status?: unknown }).status;

const WHAT_TO_CHECK: Readonly<Record<number, string | undefined>> = {
  401: 'does not take the user and password',
  403: 'does not allow it',
  409: 'refuses it as incompatible',
  422: 'refuses it as invalid',
};

/** Subjects are `<topic>-value`. Only `setup` writes to the registry. */
export class Registry {
  private readonly client: SchemaRegistry;
  private readonly writers = new Map<RecordKind, Writer>();
  private readonly readers = new Map<RecordKind, Map<SchemaId, Reader>>();

  constructor(private readonly settings: Settings) {
    const url = new URL(settings.registryUrl);
    const inUrl = url.username
      ? { username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) }
      : undefined;
    const agent = url.protocol === 'https:' ? new Agent(settings.registryTls) : undefined;
    this.client = new SchemaRegistry(
      {
        host: withoutCredentials(settings.registryUrl).replace(/\/$/, ''),
        auth: settings.registryAuth ?? inUrl,
        agent,
        retry: { retries: 1 },
        middlewares: [byGuid],
      },
      { [SchemaType.AVRO]: READING_OPTIONS },
    );
  }

  /**
   * Safe to repeat. A new subject is held to full compatibility with all its versions. One that exists keeps its level,
   * also if it inherits that. The client sets the level that it is given if there is none, and fails if there is another.
   */
  async register(kind: RecordKind): Promise<void> {
    const subject = this.subject(kind);
    const register = (compatibility: COMPATIBILITY | undefined): Promise<unknown> =>
      timed(this.client.register(this.schema(kind), { subject, compatibility }));
    try {
      const exists = (await ifThere(this.client.getLatestSchemaId(subject))) !== undefined;
      await register(exists ? undefined : COMPATIBILITY.FULL_TRANSITIVE).catch((error: unknown) => {
        const [, level] = /!= (\w+)\)/.exec(reasonOf(error)) ?? [];
        const theirs = Object.values(COMPATIBILITY).find((known: string) => known === level);
        if (theirs === undefined) throw error;
        return register(theirs);
      });
    } catch (error) {
      throw this.failure(`register the schema of ${subject}`, error);
    }
  }

  async writer(kind: RecordKind): Promise<Writer> {
    const writer = this.writers.get(kind) ?? avroWriter(kind, await this.lookUp(kind));
    this.writers.set(kind, writer);
    return writer;
  }

  /** Fetches the schemas of these messages, so that `read` needs no waiting. It throws only for an outage. */
  async prepare(kind: RecordKind, messages: Iterable<{ readonly value: Buffer | null }>): Promise<void> {
    const unknown = new Set<SchemaId>();
    let ofTheSubject: ReadonlySet<SchemaId> | undefined;
    const readers = getOrCreate(this.readers, kind, () => new Map<SchemaId, Reader>());
    for (const { value } of messages) {
      const id = schemaIdOf(value);
      if (id === undefined || readers.has(id) || unknown.has(id)) continue;
      if (unknown.size >= MOST_UNKNOWN_IDS && !(ofTheSubject ??= await this.idsOf(kind)).has(id)) continue;
      const reader = await this.fetchReader(kind, id);
      if (reader) readers.set(id, reader);
      else unknown.add(id);
    }
  }

  /** Throws `Undecodable` or `InvalidRecord`. */
  read(kind: RecordKind, message: Buffer | null): object {
    const id = schemaIdOf(message);
    if (!message || id === undefined)
      throw new Undecodable(message ? 'It is not in the Confluent wire format.' : 'It has no value.');
    const reader = this.readers.get(kind)?.get(id);
    if (!reader) throw new Undecodable(`The registry has no schema ${id} that navstrike may read.`);
    return reader(message);
  }

  private subject(kind: RecordKind): string {
    return `${topicOf(this.settings, kind)}-value`;
  }

  private schema(kind: RecordKind): { type: SchemaType.AVRO; schema: string } {
    return { type: SchemaType.AVRO, schema: JSON.stringify(schemaOf(kind)) };
  }

  private get name(): string {
    return `The schema registry at ${withoutCredentials(this.settings.registryUrl)}`;
  }

  /** The client gives a refused connection the status 400. */
  private failure(attempt: string, error: unknown): OperatorError {
    const refusal = WHAT_TO_CHECK[Number(statusOf(error))];
    return new OperatorError(
      `${this.name} ${refusal === undefined ? 'cannot be reached' : `was asked to ${attempt}, and ${refusal}`}: ${reasonOf(error)}`,
    );
  }

  private async lookUp(kind: RecordKind): Promise<number> {
    const subject = this.subject(kind);
    try {
      return await timed(this.client.getRegistryIdBySchema(subject, this.schema(kind)));
    } catch (error) {
      if ((error as Error).name !== 'ConfluentSchemaRegistryError')
        throw this.failure(`look up the schema of ${subject}`, error);
      throw new OperatorError(`${this.name} lacks the schema of ${subject}. Run: navstrike setup`);
    }
  }

  private async idsOf(kind: RecordKind): Promise<Set<SchemaId>> {
    const subject = this.subject(kind);
    try {
      const latest = await timed(this.client.getLatestSchemaId(subject));
      const ids = new Set<SchemaId>();
      for (let version = 1; !ids.has(latest) && version <= MOST_VERSIONS; version++)
        ids.add((await ifThere(this.client.getRegistryId(subject, version))) ?? -1);
      return ids.add(latest);
    } catch (error) {
      throw this.failure(`list the schemas of ${subject}`, error);
    }
  }

  /** Undefined if the registry does not have the schema, or will not give it. */
  private async fetchReader(kind: RecordKind, id: SchemaId, wasDenied = false): Promise<Reader | undefined> {
    let type: Type;
    try {
      type = (await timed(this.client.getSchema(id as number))) as Type;
    } catch (error) {
      if ((error as Error).name === 'ConfluentSchemaRegistryArgumentError')
        return refusing(`Schema ${id} cannot be read: ${reasonOf(error)}`);
      if (![403, 404, 422].includes(Number(statusOf(error)))) throw this.failure(`give schema ${id}`, error);
      // A proxy, or a registry that has lost its data, says the same of everything. It is believed only if it knows our
      // own schema after saying so, twice, since the outage may have ended between the two questions.
      if ((await this.lookUp(kind)) === id && wasDenied) throw this.failure(`give schema ${id}`, error);
      return wasDenied ? undefined : this.fetchReader(kind, id, true);
    }
    try {
      return avroReader(
        shapeOf(kind),
        type,
        INPUT_KINDS.some((input) => input === kind),
      );
    } catch (error) {
      return refusing(error instanceof Undecodable ? error.message : `Schema ${id} cannot be read: ${reasonOf(error)}`);
    }
  }
}

const timed = <T>(request: Promise<T>): Promise<T> => within(TIMEOUT_MS, 'it', request);

const ifThere = <T>(request: Promise<T>): Promise<T | undefined> =>
  timed(request).catch((error: unknown) => {
    if (statusOf(error) !== 404) throw error;
    return undefined;
  });
