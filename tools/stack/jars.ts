import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const KAFKA_CLASSPATH = join(__dirname, 'kafka/target/dependency/*');
export const REGISTRY_JAR = join(__dirname, 'registry/target/local-registry-1-runner.jar');

export function requireTool(command: string, versionFlag: string, what: string): void {
  if (spawnSync(command, [versionFlag]).error)
    throw new Error(`The local servers need ${what}, and "${command}" is not on the PATH.`);
}

/** Builds again only when the POM, or what is asked of it, has changed. */
function build(folder: string, ...goal: string[]): void {
  const pom = readFileSync(join(__dirname, folder, 'pom.xml'), 'utf8') + goal.slice(1).join();
  const stamp = join(__dirname, folder, 'target/built-from.xml');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === pom) return;
  requireTool('mvn', '--version', 'Maven');
  console.error(`Fetching the jars of the local ${folder}. The first time this takes a few minutes.`);
  rmSync(join(__dirname, folder, 'target'), { recursive: true, force: true });
  const { status, stdout } = spawnSync('mvn', ['-B', '-q', ...goal], {
    cwd: join(__dirname, folder),
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`Maven could not build tools/stack/${folder}:\n${stdout.slice(-2000)}`);
  writeFileSync(stamp, pom);
}

export function fetchJars(): void {
  requireTool('java', '-version', 'Java 17 or later');
  const { KAFKA_VERSION: version } = process.env;
  build('kafka', 'dependency:copy-dependencies', ...(version ? [`-Dkafka.version=${version}`] : []));
  build('registry', 'package');
}
