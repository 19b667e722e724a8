package org.covertune.train.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.io.AtomicFiles;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.front.Pareto;
import org.jspecify.annotations.Nullable;

/** The files of a run's directory. */
public final class RunFiles {
  /** Of {@code result.json} and {@code episode.json}. */
  public static final int VERSION = 1;

  public static final String STUDY = "study.db";
  public static final String RESULT = "result.json";
  public static final String POLICY = "policy.zip";
  public static final String EPISODE = "episode.json";
  private static final String PARAMETERS = "parameters.npy";

  private static final int MAX_RESULT_MEBIBYTES = 64;
  private static final int MAX_RECORDED_STEPS = 10_000;

  private RunFiles() {}

  /** Takes what it needs from a result. */
  public interface ResultReader<T> {
    T read(JsonNode result) throws IOException;
  }

  private static List<String> results() {
    return Stream.concat(Stream.of(RESULT, PARAMETERS, EPISODE), policies()).toList();
  }

  /** Whether a file has the name of one that a run keeps. */
  public static boolean isOfARun(Path file) {
    return file.endsWith(STUDY) || results().stream().anyMatch(file::endsWith);
  }

  /** Makes the directory of a new run, unless that would overwrite someone's files. */
  static void prepare(Path directory) {
    for (String name : results()) {
      if (Files.exists(directory.resolve(name))) {
        throw new IllegalArgumentException(
            "%s holds a %s but no %s, so this run would overwrite it. Choose another directory."
                .formatted(directory, name, STUDY));
      }
    }
    try {
      Files.createDirectories(directory);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot make the directory "
              + directory
              + ": a file is in the way, or its parent is not writable",
          e);
    }
  }

  /** Removes the record of a run that should not have been started. Nobody may have it open. */
  public static void discard(Path directory) {
    delete(directory.resolve(STUDY));
  }

  private static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void writePolicy(Path directory, Policy policy) {
    policy.save(directory.resolve(POLICY));
    writeParameters(directory, policy);
  }

  private static void writeParameters(Path directory, Policy policy) {
    AtomicFiles.write(directory.resolve(PARAMETERS), Npy.of(policy.parameters()));
  }

  /**
   * Whether a file differs from the policy in its past episodes at most, which is no reason to
   * replace it.
   */
  private static boolean holds(Path file, Policy policy) {
    try {
      return Policy.load(file)
          .toJson()
          .<ObjectNode>without("validation")
          .equals(policy.toJson().without("validation"));
    } catch (IllegalArgumentException missingOrDamaged) {
      return false;
    }
  }

  /** The name of a front's policy, for its place from 0. */
  public static String frontPolicy(int index) {
    return "policy-" + (index + 1) + ".zip";
  }

  /** The names that a run's policies can have. */
  public static Stream<String> policies() {
    return Stream.concat(
        Stream.of(POLICY), IntStream.range(0, Pareto.MOST).mapToObj(RunFiles::frontPolicy));
  }

  /** Writes a front's policies, and removes what is left of an earlier one. */
  public static void writeFront(Path directory, List<Policy> policies) {
    for (int i = 0; i < Pareto.MOST; i++) {
      if (i < policies.size()) {
        policies.get(i).save(directory.resolve(frontPolicy(i)));
      } else {
        delete(directory.resolve(frontPolicy(i)));
      }
    }
  }

  /**
   * Writes a trainer's files, and the result last, so that its presence means that the others are
   * there.
   *
   * @param steps of the first validation episode, which has this seed; null if it failed
   */
  public static void write(
      Path directory, Policy policy, long seed, @Nullable Steps steps, JsonNode result) {
    if (!policy.past().isObject() || !holds(directory.resolve(POLICY), policy)) {
      policy.save(directory.resolve(POLICY));
    }
    writeParameters(directory, policy);
    AtomicFiles.write(directory.resolve(EPISODE), (episode(seed, steps) + "\n").getBytes(UTF_8));
    AtomicFiles.write(directory.resolve(RESULT), (result.toPrettyString() + "\n").getBytes(UTF_8));
  }

  /** Reads {@code result.json}, and names the file in whatever is wrong with it. */
  public static <T> T readResult(Path directory, ResultReader<T> reader) {
    Path file = directory.resolve(RESULT);
    try {
      if (Files.size(file) > MAX_RESULT_MEBIBYTES << 20) {
        throw new IOException("it is larger than " + MAX_RESULT_MEBIBYTES + " MiB");
      }
      JsonNode json = RunJson.MAPPER.readTree(Files.readAllBytes(file));
      if (!json.has("version")) {
        throw new IOException("it has no version, so train did not write it");
      }
      if (json.get("version").asInt() != VERSION) {
        throw new IOException(
            "it has format version %s, and this Covertune reads version %s. Upgrade Covertune."
                .formatted(json.get("version"), VERSION));
      }
      return reader.read(json);
    } catch (IOException | IllegalArgumentException e) {
      String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      throw new IllegalArgumentException("Cannot read " + file + ": " + reason, e);
    }
  }

  private static ObjectNode episode(long seed, @Nullable Steps steps) {
    ObjectNode json = RunJson.MAPPER.createObjectNode().put("version", VERSION).put("seed", seed);
    ArrayNode observations = json.putArray("observations");
    ArrayNode actions = json.putArray("actions");
    json.putArray("rewards");
    ObjectNode signals = json.putObject("signals");
    if (steps != null) {
      int length = Math.min(steps.length(), MAX_RECORDED_STEPS);
      json.set("start", RunJson.numbers(steps.observation(0)));
      json.set("rewards", RunJson.numbers(Arrays.copyOf(steps.rewards(), length)));
      for (int t = 0; t < length; t++) {
        observations.add(RunJson.numbers(steps.observation(t + 1)));
        actions.add(RunJson.numbers(steps.action(t)));
      }
      steps
          .info()
          .forEach(
              (key, values) -> signals.set(key, RunJson.numbers(Arrays.copyOf(values, length))));
    }
    return json;
  }
}
