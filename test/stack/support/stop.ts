export default async function stop() {
  await (globalThis as any).stack?.stop();
}
