package org.covertune.train;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.covertune.policy.Policy;
import org.covertune.train.store.RunFiles;
import org.covertune.train.validation.Background;
import org.covertune.train.validation.Looks;

/** The validation that a run's directory has for one of its policies, in the form of its JSON. */
record StoredValidation(JsonNode json) {
  /** The result of a trainer, or the status of a session. */
  static JsonNode run(Path directory) {
    return Files.isRegularFile(directory.resolve(RunFiles.RESULT))
        ? RunFiles.readResult(directory, json -> json)
        : TrainingStatus.read(directory).toJson();
  }

  /** It must be of these very parameters, as a file may have been replaced. */
  static Optional<StoredValidation> find(Path directory, JsonNode run, Policy policy) {
    for (int i = 0; i < run.path("front").size(); i++) {
      Path file = directory.resolve(RunFiles.frontPolicy(i));
      if (Files.isRegularFile(file)
          && Arrays.equals(Policy.load(file).parameters(), policy.parameters())) {
        return Optional.ofNullable(run.get("front").get(i).get("validation"))
            .map(StoredValidation::new);
      }
    }
    return Optional.of(run.path("validation"))
        .filter(
            json ->
                json.isObject()
                    && Arrays.equals(numbers(run.path("parameters")), policy.parameters()))
        .map(StoredValidation::new);
  }

  int episodes() {
    return json.path("episodes").asInt();
  }

  /**
   * Adds what this one has seen to the background of another. Unless that just repeats it, or it
   * has confirmed every limit already, it has also spent some of the risk.
   */
  Background before(Background background, long firstSeed, int episodes) {
    boolean isRepeated = firstSeed == json.path("firstSeed").asLong() && episodes == episodes();
    Map<String, double[]> seen = new HashMap<>();
    boolean isConfirmed = true;
    for (JsonNode check : json.path("constraints")) {
      DoubleStream.Builder values = DoubleStream.builder();
      if (!isRepeated) {
        Arrays.stream(numbers(check.path("values"))).forEach(values);
      }
      if (check.hasNonNull("worseElsewhere")) {
        values.add(check.get("worseElsewhere").asDouble());
      }
      if (check.path("failedElsewhere").asBoolean()) {
        values.add(Double.NaN);
      }
      seen.put(check.path("name").asText(), values.build().toArray());
      isConfirmed &= check.path("verdict").asText().equals("met");
    }
    Looks looks =
        Looks.of(json.path("earlierValidations").valueStream().map(JsonNode::asInt).toList());
    return new Background(
        background.training(),
        isRepeated ? looks : isConfirmed ? Looks.NONE : looks.then(episodes()).skipping(firstSeed),
        seen);
  }

  private static double[] numbers(JsonNode array) {
    return array.valueStream().mapToDouble(each -> each.asDouble(Double.NaN)).toArray();
  }
}
