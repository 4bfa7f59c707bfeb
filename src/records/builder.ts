/**
 * Functions that go through all of a record's fields are compiled, as avsc's own are: a loop over the names takes several
 * times as long, and leaves objects that are slower to read. Names go into the code only as quoted text.
 */
export interface BuildStep<Source> {
  readonly name: string;
  readonly read: (source: Source) => unknown;
}

/** In `code`, the helpers are `step0`, `step1` and so on. */
function compiled(helpers: readonly unknown[], code: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const make = new Function(...helpers.map((_, index) => `step${index}`), `return ${code};`);
  return (make as (...given: unknown[]) => unknown)(...helpers);
}

/** Gives a function that takes the steps in their order, and builds a record of those that are `kept`, in that order. */
export function builderOf<Source>(
  steps: readonly BuildStep<Source>[],
  kept: readonly string[],
): (source: Source) => object {
  const values = steps.map((_, index) => `value${index} = step${index}(source)`);
  const fields = kept.map((name) => `${JSON.stringify(name)}: value${steps.findIndex((step) => step.name === name)}`);
  const code = `(source) => { const ${values.join()}; return { ${fields.join()} }; }`;
  return compiled(
    steps.map(({ read }) => read),
    code,
  ) as (source: Source) => object;
}

export type Print = (value: unknown, record: object) => string;

/** Gives a function that prints these fields of a record, with commas between them. An absent one is empty. */
export function joinerOf(prints: ReadonlyMap<string, Print>): (record: object) => string {
  const cells = [...prints.keys()].map(
    (name, index) => `(value = record[${JSON.stringify(name)}]) === undefined ? '' : step${index}(value, record)`,
  );
  const code = `(record) => { let value; return [${cells.join()}].join(); }`;
  return compiled([...prints.values()], code) as (record: object) => string;
}
