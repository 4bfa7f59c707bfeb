export interface Step<Source> {
  readonly name: string;
  readonly read: (source: Source) => unknown;
}

/**
 * Gives a function that takes the steps in their order, and builds a record of those that are `kept`, in that order. It
 * is compiled, as avsc's own readers are: a loop over the names takes ten times as long, and leaves objects that are
 * slower to read. Names go into it only as quoted text.
 */
export function builderOf<Source>(steps: readonly Step<Source>[], kept: readonly string[]): (source: Source) => object {
  const values = steps.map((_, index) => `value${index} = read${index}(source)`);
  const fields = kept.map((name) => `${JSON.stringify(name)}: value${steps.findIndex((step) => step.name === name)}`);
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const compile = new Function(
    ...steps.map((_, index) => `read${index}`),
    `return (source) => { const ${values.join()}; return { ${fields.join()} }; };`,
  ) as (...reads: Step<Source>['read'][]) => (source: Source) => object;
  return compile(...steps.map(({ read }) => read));
}
