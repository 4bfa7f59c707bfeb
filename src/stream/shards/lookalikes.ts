import { groupBy, required } from '../../core/basics/collections';
import { plainName } from '../../core/model/refusals';
import type { Cut } from '../../engine/state/sections';
import { partOf } from '../cuts';
import type { Instance } from '../instance/instance';
import type { ChunkEntry } from '../redis/chunks';
import { TAGS } from '../redis/shard-bucket';

/** The input that waits, in any shard, for funds that have no terms. A fund is held by what was nearly addressed to it. */
export class WaitingFunds {
  private byPlainName: Promise<Map<string, string[]>> | undefined;
  private readonly cut: Cut;

  constructor(
    private readonly instance: Instance,
    cut: Cut,
  ) {
    this.cut = partOf(cut, (kind) => kind !== 'triggers');
  }

  /** The entries below the cut of each fund whose id is this one but for letter case or spaces. */
  async alike(fundId: string): Promise<ChunkEntry[][]> {
    const { shards, shardOf } = this.instance.buckets;
    this.byPlainName ??= Promise.all(shards.map((bucket) => bucket.waitingFundIds(this.cut))).then((ids) =>
      groupBy(ids.flat().sort(), plainName),
    );
    const others = (await this.byPlainName).get(plainName(fundId))?.filter((id) => id !== fundId) ?? [];
    return Promise.all(
      others.map(async (id) => {
        const { inbox } = await required(shards[shardOf(id)], 'a shard').inbox(id, this.cut);
        return inbox.between(TAGS.records, {}, this.cut);
      }),
    );
  }
}
