export interface Part {
  readonly name: string;
  /** The property of the source, or its index, that the field is made from. */
  readonly from: string | number;
  readonly read: (value: never) => unknown;
}

/**
 * Gives a function that builds a record field by field, in order. It is compiled, as avsc's own readers are: a loop over
 * the names takes ten times as long, and leaves objects that are slower to read. Names go into it only as quoted text.
 */
export function builderOf(parts: readonly Part[]): (source: object) => Record<string, unknown> {
  const fields = parts.map(
    ({ name, from }, index) => `${JSON.stringify(name)}: read${index}(source[${JSON.stringify(from)}])`,
  );
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const compile = new Function(
    ...parts.map((_, index) => `read${index}`),
    `return (source) => ({ ${fields.join()} });`,
  );
  return (compile as (...reads: Part['read'][]) => ReturnType<typeof builderOf>)(...parts.map(({ read }) => read));
}
