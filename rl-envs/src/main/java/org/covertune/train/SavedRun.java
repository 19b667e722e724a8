package org.covertune.train;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policy;
import org.covertune.policy.files.AtomicFiles;
import org.covertune.policy.files.Npy;
import org.jspecify.annotations.Nullable;

/**
 * The directory of a finished run.
 *
 * <pre>{@code
 * SavedRun run = SavedRun.open(Path.of("runs/car"));
 * EnvSpec gymnasium = EnvSpec.of("gym:MountainCarContinuous-v0");
 * double score = run.evaluate(gymnasium, 0, 100, 2, new TrainingListener() {}).meanReturn();
 * }</pre>
 *
 * <p>Immutable and thread-safe.
 */
public final class SavedRun {
  static final int VERSION = 1;

  private static final String RESULT = "result.json";
  private static final String POLICY = "policy.zip";
  private static final String PARAMETERS = "parameters.npy";
  private static final String EPISODE = "episode.json";
  static final List<String> FILES = List.of(RESULT, POLICY, PARAMETERS, EPISODE);

  private static final int MAX_RESULT_MEBIBYTES = 64;
  private static final int MAX_RECORDED_STEPS = 10_000;

  private final Policy policy;
  private final @Nullable EnvSpec environment;
  private final List<EpisodeConstraint> constraints = new ArrayList<>();
  private final List<String> functions = new ArrayList<>();

  private SavedRun(Path directory) {
    Path file = directory.resolve(RESULT);
    try {
      if (Files.size(file) > MAX_RESULT_MEBIBYTES << 20) {
        throw new IOException("it is larger than " + MAX_RESULT_MEBIBYTES + " MiB");
      }
      JsonNode json = Json.MAPPER.readTree(Files.readAllBytes(file));
      if (!json.has("version")) {
        throw new IOException("it has no version, so train did not write it");
      }
      if (json.get("version").asInt() != VERSION) {
        throw new IOException(
            "it has format version %s, and this Covertune reads version %s. Upgrade Covertune."
                .formatted(json.get("version"), VERSION));
      }
      JsonNode spec = json.required("environmentSpec");
      environment = spec.isNull() ? null : Json.MAPPER.treeToValue(spec, EnvSpec.class);
      for (JsonNode constraint : json.required("constraints")) {
        String name = constraint.required("name").asText();
        JsonNode expression = constraint.required("expression");
        if (expression.isNull()) {
          functions.add(name);
        } else {
          constraints.add(EpisodeConstraint.parse(expression.asText()).named(name));
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      throw new IllegalArgumentException("Cannot read " + file + ": " + reason, e);
    }
    policy = Policy.load(directory.resolve(POLICY));
  }

  /**
   * Reads the run.
   *
   * @throws IllegalArgumentException if it is missing, unfinished, damaged or of a newer version
   */
  public static SavedRun open(Path directory) {
    if (!Files.isRegularFile(directory.resolve(RESULT))) {
      throw new IllegalArgumentException(
          Files.exists(directory.resolve(Journal.STUDY))
              ? "The run in " + directory + " has not finished. Repeat its train command first."
              : directory + " has no " + RESULT + ". Give the directory that train --out wrote.");
    }
    return new SavedRun(directory);
  }

  /** The trained policy. */
  public Policy policy() {
    return policy;
  }

  /** The environment of the training, unless that was a Java factory. */
  public Optional<EnvSpec> environment() {
    return Optional.ofNullable(environment);
  }

  /**
   * Scores the policy on consecutive seeds. A constraint that cannot be measured, because it was a
   * Java function or another environment lacks its signal, is left out with a note.
   */
  public Validation evaluate(
      EnvSpec spec, long firstSeed, int episodes, int workers, TrainingListener listener) {
    Validation.requireEpisodes(episodes);
    LocalRunner.requireWorkers(workers);
    if (firstSeed < 0 || firstSeed > Long.MAX_VALUE - episodes) {
      throw new IllegalArgumentException(
          "The first seed must be from 0 to " + (Long.MAX_VALUE - episodes) + ", not " + firstSeed);
    }
    policy.speedNote().ifPresent(listener::note);
    functions.forEach(name -> listener.note("Left out '" + name + "', which is a Java function."));
    List<EpisodeConstraint> measured = new ArrayList<>(constraints);
    while (true) {
      try {
        return evaluate(spec, measured, firstSeed, episodes, workers, listener);
      } catch (UnknownSignalException e) {
        listener.note(
            "Left out the constraints on '%s', which %s does not report."
                .formatted(e.signal, spec.shortName()));
        measured.removeIf(constraint -> constraint.measure().signal.equals(e.signal));
      }
    }
  }

  private Validation evaluate(
      EnvSpec spec,
      List<EpisodeConstraint> measured,
      long firstSeed,
      int episodes,
      int workers,
      TrainingListener listener) {
    try (EnvSource source = EnvSource.of(spec)) {
      Env env = source.sample();
      policy.requireFits(env.observationSpace(), env.actionSpace());
      EpisodeJob job = new EpisodeJob(source, Signals.of(env), policy, measured);
      try (EpisodeRunner runner = EpisodeRunner.local(job, workers)) {
        Validation validation =
            Validation.run(
                runner, job, firstSeed, episodes, Validation.batchSize(workers), listener);
        // The environment of the training has every signal, even one that these episodes missed.
        if (environment == null || !environment.name().equals(spec.name())) {
          job.requireKnownSignals(validation.outcomes());
        }
        return validation;
      }
    }
  }

  /** Writes the result last, so that its presence means that the other files are there. */
  static void write(Path directory, TrainingResult result) {
    result.policy().save(directory.resolve(POLICY));
    AtomicFiles.write(directory.resolve(PARAMETERS), Npy.of(result.parameters()));
    AtomicFiles.write(
        directory.resolve(EPISODE), (episode(result.validation()) + "\n").getBytes(UTF_8));
    AtomicFiles.write(
        directory.resolve(RESULT), (result.toJson().toPrettyString() + "\n").getBytes(UTF_8));
  }

  /** The first validation episode, which has no steps if it failed. */
  private static ObjectNode episode(Validation validation) {
    ObjectNode json =
        Json.MAPPER.createObjectNode().put("version", VERSION).put("seed", validation.firstSeed());
    ArrayNode observations = json.putArray("observations");
    ArrayNode actions = json.putArray("actions");
    json.putArray("rewards");
    ObjectNode signals = json.putObject("signals");
    Trajectory episode = validation.outcomes().get(0).trajectory().orElse(null);
    if (episode != null) {
      int length = Math.min(episode.length(), MAX_RECORDED_STEPS);
      json.set("start", Json.numbers(episode.start()));
      json.set("rewards", Json.numbers(Arrays.copyOf(episode.rewards(), length)));
      for (int t = 0; t < length; t++) {
        observations.add(Json.numbers(episode.observation(t)));
        actions.add(Json.numbers(episode.action(t)));
      }
      for (String key : episode.infoKeys()) {
        signals.set(key, Json.numbers(Arrays.copyOf(episode.signal(key), length)));
      }
    }
    return json;
  }
}
