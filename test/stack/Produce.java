import java.io.*;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.*;
import org.apache.avro.*;
import org.apache.avro.generic.*;
import org.apache.avro.io.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.serialization.*;

/** Usage: BROKERS TOPIC SCHEMA_FILE SCHEMA_ID. With each codec, writes 500 records of income of 1.25 for fund F, every other one keyed. */
public class Produce {
  public static void main(String[] args) throws Exception {
    Schema schema = new Schema.Parser().parse(new File(args[2]));
    GenericData data = new GenericData();
    data.addLogicalTypeConversion(new Conversions.DecimalConversion());
    data.addLogicalTypeConversion(new org.apache.avro.data.TimeConversions.DateConversion());
    for (String codec : List.of("none", "gzip", "snappy", "lz4", "zstd")) {
      Map<String, Object> config = Map.of("bootstrap.servers", args[0], "compression.type", codec, "linger.ms", 100, "batch.size", 200000);
      try (var producer = new KafkaProducer<>(config, new StringSerializer(), new ByteArraySerializer())) {
        for (int n = 0; n < 500; n++) {
          GenericRecord record = new GenericRecordBuilder(schema).set("id", codec + n).set("fundId", "F").set("kind", "income")
              .set("date", LocalDate.parse("2025-09-02")).set("amount", new BigDecimal("1.25")).set("ref", "a long and repeated remark ".repeat(4)).build();
          var bytes = new ByteArrayOutputStream();
          bytes.write(ByteBuffer.allocate(5).put((byte) 0).putInt(Integer.parseInt(args[3])).array());
          new GenericDatumWriter<GenericRecord>(schema, data).write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
          producer.send(new ProducerRecord<>(args[1], n % 2 == 0 ? "F" : null, bytes.toByteArray()));
        }
      }
    }
  }
}
