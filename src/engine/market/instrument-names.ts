import { getOrCreate } from '../../core/basics/collections';
import type { Instrument } from '../../core/model/records';
import { plainName } from '../../core/model/refusals';

const NONE: readonly never[] = [];

/** The names that records give to instruments: ids, ISINs, and misspellings of either. */
export class InstrumentNames {
  private readonly ids = new Set<string>();
  private readonly isinsOf = new Map<string, readonly string[]>();
  private readonly idsWith = new Map<string, Set<string>>();
  /** The names that prices, corporate actions and refusals have used, and by `plainName` those that are not plain. */
  private readonly used = new Set<string>();
  private readonly spellings = new Map<string, string[]>();

  /** What `nearMissesOf` has given since a name last came. Every fund asks it of every holding on every day. */
  private readonly nearMisses = new Map<string, readonly string[]>();

  /** An instrument has these terms now. */
  define(id: string, history: readonly Instrument[]): void {
    for (const isin of this.isinsOf.get(id) ?? NONE) this.idsWith.get(isin)?.delete(id);
    const isins = [...new Set(history.flatMap(({ isin }) => isin ?? []))];
    for (const isin of isins) getOrCreate(this.idsWith, isin, () => new Set<string>()).add(id);
    this.nearMisses.clear();
    if (history.length === 0) this.ids.delete(id);
    else this.ids.add(id);
    if (isins.length === 0) this.isinsOf.delete(id);
    else this.isinsOf.set(id, isins);
  }

  /** Gives whether the name is new. */
  use(name: string): boolean {
    if (this.used.has(name)) return false;
    this.used.add(name);
    this.nearMisses.clear();
    const plain = plainName(name);
    if (plain !== name) this.spellings.set(plain, (this.spellings.get(plain) ?? []).concat(name));
    return true;
  }

  readonly idOf = (name: string): string => {
    const ids = this.idsWith.get(name);
    return ids?.size === 1 && !this.ids.has(name) ? ([...ids][0] ?? name) : name;
  };

  /** The ISINs under which records of the instrument have come. */
  aliasesOf(id: string): readonly string[] {
    const isins = this.isinsOf.get(id) ?? NONE;
    return isins.length === 0
      ? isins
      : isins.filter((isin) => isin !== id && this.used.has(isin) && this.idOf(isin) === id);
  }

  /** Names in use that mean no instrument, and are this one's id or ISIN but for letter case or spaces. */
  nearMissesOf(id: string): readonly string[] {
    return this.nearMisses.get(id) ?? getOrCreate(this.nearMisses, id, () => this.findNearMisses(id));
  }

  private findNearMisses(id: string): readonly string[] {
    const found: string[] = [];
    for (const right of [id, ...(this.isinsOf.get(id) ?? NONE)]) {
      const plain = plainName(right);
      for (const name of [...(this.used.has(plain) ? [plain] : NONE), ...(this.spellings.get(plain) ?? NONE)])
        if (name !== right && !this.ids.has(this.idOf(name)) && !found.includes(name)) found.push(name);
    }
    return found.length === 0 ? NONE : found.sort();
  }
}
