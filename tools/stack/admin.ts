/** What an operator, or another system, does to the servers. */
import { ConfigResourceTypes, type Admin, type Kafka } from 'kafkajs';

export async function administer(kafka: Kafka, work: (admin: Admin) => Promise<unknown>): Promise<void> {
  const admin = kafka.admin();
  await admin.connect();
  await work(admin).finally(() => admin.disconnect());
}

/** Replaces all of a topic's own settings. */
export const configureTopic = (kafka: Kafka, name: string, settings: Record<string, string>): Promise<void> =>
  administer(kafka, (admin) => {
    const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
    return admin.alterConfigs({
      validateOnly: false,
      resources: [{ type: ConfigResourceTypes.TOPIC, name, configEntries }],
    });
  });

/** Gives the schema's id. */
export async function registerSchema(registryUrl: string, subject: string, schema: object): Promise<number> {
  const response = await fetch(`${registryUrl}/subjects/${subject}/versions`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/vnd.schemaregistry.v1+json' },
    body: JSON.stringify({ schema: JSON.stringify(schema) }),
  });
  if (!response.ok) throw new Error(`The registry refused the schema of ${subject}: ${await response.text()}`);
  return ((await response.json()) as { id: number }).id;
}
