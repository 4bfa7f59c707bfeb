import { append, groupBy } from '../../core/basics/collections';
import { ARRIVALS_A_PORTION } from '../../engine/intake/arrivals';
import { isBelow } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import { ByteReader } from '../../records/bytes';
import { furthest, inArrivalOrder, type Source } from '../cuts';
import { entriesOf, type ChunkEntry } from './chunks';

/** So much is read at once, however much waits. */
export const BYTES_A_READ = 1 << 20;

/** What one batch of one partition had for one reader. */
export interface Chunk {
  /** Its field in an inbox: "<tag><source> <from> <to>". */
  readonly name: string;
  readonly tag: string;
  readonly source: Source;
  readonly from: number;
  readonly to: number;
}

export interface Portion {
  readonly entries: readonly ChunkEntry[];
  /** All that is below it has been given. */
  readonly reached: Cut;
  readonly isLast: boolean;
}

/** One partition's chunks that are still to be read, and its entries that are still to be given. */
interface Queue {
  readonly unread: Chunk[];
  entries: ChunkEntry[];
}

/** Gives the first of these chunks, and as many more as fit in a read. */
type Loader = (names: readonly string[]) => Promise<Buffer[]>;

/** The input that waits for a fund, or for a shard itself. */
export class Inbox {
  readonly chunks: Chunk[] = [];
  private readonly listed = new Map<string, Buffer>();

  /** The listing has each chunk's name, and the bytes of those that fitted in it. */
  constructor(
    listing: Buffer,
    private readonly load: Loader,
  ) {
    for (const reader = new ByteReader(listing); !reader.isDone;) {
      const name = reader.text();
      const bytes = reader.blob();
      const [source = '', from, to] = name.slice(1).split(' ');
      this.chunks.push({ name, tag: name.charAt(0), source, from: Number(from), to: Number(to) });
      if (bytes.length > 0) this.listed.set(name, bytes);
    }
  }

  /** The names of the chunks that lie wholly below a cut. */
  spent(tag: string, cut: Cut): string[] {
    return this.chunks
      .filter((chunk) => chunk.tag === tag && chunk.to <= (cut[chunk.source] ?? 0))
      .map(({ name }) => name);
  }

  async between(tag: string, from: Cut, to: Cut): Promise<ChunkEntry[]> {
    const all: ChunkEntry[] = [];
    if (!this.chunks.some((chunk) => chunk.tag === tag)) return all;
    for await (const { entries } of this.portions(tag, from, to)) append(all, entries);
    return all;
  }

  /** The entries between two cuts in their order of arrival, in one portion or more. Only a sole one can be empty. */
  async *portions(tag: string, from: Cut, to: Cut): AsyncGenerator<Portion> {
    const isWanted = (chunk: Chunk): boolean =>
      chunk.tag === tag &&
      chunk.to > (from[chunk.source] ?? 0) &&
      isBelow({ source: chunk.source, offset: chunk.from }, to);
    const wanted = this.chunks.filter(isWanted).sort((a, b) => a.from - b.from);
    const queues = [...groupBy(wanted, ({ source }) => source).values()].map((unread): Queue => ({
      unread,
      entries: [],
    }));
    let entries: ChunkEntry[] = [];
    let reached = from;
    while (queues.some((queue) => queue.unread.length + queue.entries.length > 0)) {
      for (const queue of queues) await this.refill(queue, (entry) => !isBelow(entry, from) && isBelow(entry, to));
      for (const entry of takeWhatIsSure(queues)) {
        if (entries.length === ARRIVALS_A_PORTION) {
          reached = furthest(reached, Object.fromEntries(entries.map(({ source, offset }) => [source, offset + 1])));
          yield { entries, reached, isLast: false };
          entries = [];
        }
        entries.push(entry);
      }
    }
    yield { entries, reached: furthest(from, to), isLast: true };
  }

  private async refill(queue: Queue, isWanted: (entry: ChunkEntry) => boolean): Promise<void> {
    const { unread } = queue;
    while (queue.entries.length === 0 && unread.length > 0) {
      const atHand = unread.map(({ name }) => this.listed.get(name));
      const chunks = atHand.includes(undefined)
        ? await this.load(unread.map(({ name }) => name))
        : (atHand as Buffer[]);
      queue.entries = unread
        .splice(0, chunks.length)
        .flatMap(({ source }, index) => entriesOf(source, chunks[index] as Buffer))
        .filter(isWanted);
    }
  }
}

/** Takes the entries, in their order of arrival, up to where one that is still unread might come. */
function takeWhatIsSure(queues: readonly Queue[]): ChunkEntry[] {
  const merged = inArrivalOrder(queues.flatMap(({ entries }) => entries));
  const lastRead = new Set(queues.map(({ unread, entries }) => (unread.length > 0 ? entries.at(-1) : undefined)));
  const rest = merged.splice(merged.findIndex((entry) => lastRead.has(entry)) + 1 || merged.length);
  for (const queue of queues) queue.entries = rest.filter(({ source }) => source === queue.entries[0]?.source);
  return merged;
}
