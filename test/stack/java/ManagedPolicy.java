import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses a setting, as a managed broker may. */
public class ManagedPolicy implements CreateTopicPolicy {
  public void validate(RequestMetadata topic) {
    if (topic.topic().startsWith("managed") && topic.configs().containsKey("unclean.leader.election.enable"))
      throw new PolicyViolationException("This setting is not yours to choose");
  }

  public void configure(Map<String, ?> configs) {}

  public void close() {}
}
