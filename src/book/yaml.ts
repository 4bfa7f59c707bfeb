import { isSeq, LineCounter, parseDocument } from 'yaml';
import { BookError } from './faults';

const MOST_ALIASES = 10_000;
const MOST_NESTING = 20;

function isNestedTooDeep(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"\n]*"|#.*|[[\]{}]/g)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(depth - 1, 0);
    if (depth > MOST_NESTING) return true;
  }
  return /^ {200,}\S|(?:- +){20}/m.test(text);
}

/** Every scalar stays text, so that no number passes through a float. `lines` has the line of each item of a list. */
export function parseYaml(text: string, name: string): { value: unknown; lines: number[] } {
  if (isNestedTooDeep(text)) throw new BookError([`${name}: it is nested over ${MOST_NESTING} deep.`]);
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replaceAll('\u00a0', ' '), {
    schema: 'failsafe',
    merge: true,
    lineCounter,
    prettyErrors: false,
  });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  if (document.errors.length > 0)
    throw new BookError(
      document.errors.slice(0, 20).map(({ pos, message }) => `${name} line ${lineAt(pos[0])}: ${message}.`),
    );
  try {
    const lines = isSeq(document.contents) ? document.contents.items.map(({ range }) => lineAt(range[0])) : [];
    return { value: document.toJS({ maxAliasCount: MOST_ALIASES, mapAsMap: true }), lines };
  } catch (error) {
    throw new BookError([`${name}: ${(error as Error).message}. Aliases may stand for ${MOST_ALIASES} values.`]);
  }
}
