import { envOf, startStack } from '../../../tools/stack/stack';

/** One stack for the tests that break nothing. Each takes a prefix of its own. */
export default async function start() {
  const stack = await startStack();
  Object.assign(globalThis, { stack });
  process.env.SHARED_STACK_FOLDER = stack.folder;
  process.env.SHARED_STACK = JSON.stringify(envOf(stack));
}
