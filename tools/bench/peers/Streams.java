import java.io.File;
import java.nio.file.Files;
import java.util.*;
import java.util.concurrent.CountDownLatch;
import org.apache.avro.Schema;
import org.apache.avro.generic.*;
import org.apache.avro.io.*;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.*;
import org.apache.kafka.streams.processor.api.*;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.*;

/**
 * Usage: BROKERS TOPIC SCHEMA COUNT. Decodes that many trades into a state store, exactly once, and prints records a
 * second. The store is in memory, commits are a second apart, and batches are large: each of these favours Streams. So
 * does stopping the clock at the last record, before its commit.
 */
public class Streams {
  public static void main(String[] args) throws Exception {
    Schema schema = new Schema.Parser().parse(new File(args[2]));
    CountDownLatch left = new CountDownLatch(Integer.parseInt(args[3]));
    Topology topology = new Topology()
        .addSource("trades", Serdes.ByteArray().deserializer(), Serdes.ByteArray().deserializer(), args[1])
        .addProcessor("store", () -> new Processor<byte[], byte[], Void, Void>() {
          final GenericDatumReader<GenericRecord> reader = new GenericDatumReader<>(schema);
          KeyValueStore<String, byte[]> store;
          BinaryDecoder decoder;
          GenericRecord trade;

          public void init(ProcessorContext<Void, Void> context) {
            store = context.getStateStore("facts");
          }

          public void process(Record<byte[], byte[]> record) {
            try {
              decoder = DecoderFactory.get().binaryDecoder(record.value(), 5, record.value().length - 5, decoder);
              trade = reader.read(trade, decoder);
            } catch (java.io.IOException error) {
              throw new java.io.UncheckedIOException(error);
            }
            store.put(trade.get("fundId") + "/" + trade.get("id"), record.value());
            left.countDown();
          }
        }, "trades")
        .addStateStore(Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore("facts"), Serdes.String(), Serdes.ByteArray()), "store");

    Properties config = new Properties();
    config.putAll(Map.of(
        "application.id", "streams-" + UUID.randomUUID(),
        "bootstrap.servers", args[0],
        "processing.guarantee", "exactly_once_v2",
        "commit.interval.ms", 1000,
        "state.dir", Files.createTempDirectory("streams").toString(),
        "consumer.max.poll.records", 10000,
        "producer.batch.size", 1 << 19,
        "producer.linger.ms", 50));
    long[] began = {0};
    KafkaStreams streams = new KafkaStreams(topology, config);
    streams.setStateListener((now, before) -> {
      if (now == KafkaStreams.State.RUNNING && began[0] == 0) began[0] = System.nanoTime();
    });
    streams.start();
    left.await();
    System.out.println(Integer.parseInt(args[3]) * 1e9 / (System.nanoTime() - began[0]));
    streams.close();
    streams.cleanUp();
  }
}
