import java.io.*;
import java.time.Duration;
import java.util.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Usage: BROKERS FILE TOPIC... Writes each committed record of the topics as a line: its topic, and its value in Base64. */
public class ReadCommitted {
  public static void main(String[] args) throws IOException {
    Map<String, Object> config = Map.of("bootstrap.servers", args[0], "isolation.level", "read_committed", "max.poll.records", 10000);
    try (var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        var out = new BufferedWriter(new FileWriter(args[1]))) {
      List<TopicPartition> partitions = new ArrayList<>();
      for (String topic : Arrays.copyOfRange(args, 2, args.length)) {
        consumer.partitionsFor(topic).forEach(info -> partitions.add(new TopicPartition(topic, info.partition())));
      }
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        for (var record : consumer.poll(Duration.ofMillis(200))) {
          out.write(record.topic() + " " + Base64.getEncoder().encodeToString(record.value()) + "\n");
        }
      }
    }
  }
}
