package org.covertune.env.gymnasium;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.Dict;
import org.covertune.env.Discrete;
import org.covertune.env.Episode;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.MixesSeeds;
import org.covertune.env.Remarking;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.Timed;
import org.covertune.env.Tuple;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Rounding;
import org.jspecify.annotations.Nullable;

/** An environment that lives in Python: in a child process, or in the {@link PythonHost}. */
public final class PythonEnv implements EpisodeEnv, Timed, Rounding.Source, Remarking, MixesSeeds {
  final Bridge bridge;
  private final Space observationSpace;
  private final Actions actions;
  private final int observationSize;
  private final int maxSteps;
  private final Rounding rounding;
  private final List<String> notes;
  private Optional<boolean[]> mask = Optional.empty();

  private PythonEnv(Bridge bridge, Message spaces) {
    this.bridge = bridge;
    observationSpace = readSpace(spaces.header().path("observations"), spaces);
    actions = ActionKinds.of(readSpace(spaces.header().path("actions"), spaces));
    observationSize = observationSpace.flatSize();
    maxSteps = spaces.header().path("limit").asInt();
    rounding =
        new Rounding(
            spaces.header().path("bits").valueStream().mapToInt(JsonNode::asInt).toArray());
    notes = spaces.header().path("notes").valueStream().map(JsonNode::asText).toList();
  }

  /**
   * What Python makes the environment from.
   *
   * @param name a class or function in the file, or with no file an id registered with Gymnasium
   * @param limit the steps of an episode, or 0 for the environment's own limit
   */
  public record Recipe(@Nullable Path file, String name, Map<String, String> args, int limit) {}

  /** Starts the interpreter and makes the environment in it. */
  public static PythonEnv start(@Nullable String python, double timeoutSeconds, Recipe recipe) {
    ObjectNode request =
        Message.header("open").put("name", recipe.name()).put("limit", recipe.limit());
    if (recipe.file() != null) {
      request.put("file", recipe.file().toString());
    }
    recipe.args().forEach(request.putObject("args")::put);
    Bridge bridge = Bridge.start(interpreter(python), timeoutSeconds);
    try {
      return new PythonEnv(bridge, bridge.call(Message.of(request)));
    } catch (RuntimeException e) {
      bridge.close();
      throw e;
    }
  }

  /** The one that was named, else that of {@code COVERTUNE_PYTHON}, else python3. */
  static String interpreter(@Nullable String named) {
    String python = named != null ? named : System.getenv("COVERTUNE_PYTHON");
    return python == null || python.isEmpty() ? "python3" : python;
  }

  private static Space readSpace(JsonNode json, Message bounds) {
    List<Space> parts = new ArrayList<>();
    json.path("parts").forEach(part -> parts.add(readSpace(part, bounds)));
    int size = json.path("size").asInt();
    return switch (json.path("kind").asText()) {
      case "Box" -> {
        Box box = Box.of(bounds.take(size), bounds.take(size));
        yield json.path("integer").asBoolean() ? box.integers() : box;
      }
      case "Discrete" -> new Discrete(json.path("n").asInt(), json.path("start").asInt());
      case "Dict" ->
          new Dict(json.path("keys").valueStream().map(JsonNode::asText).toList(), parts);
      default -> new Tuple(parts);
    };
  }

  @Override
  public Space observationSpace() {
    return observationSpace;
  }

  @Override
  public Space actionSpace() {
    return actions.space();
  }

  @Override
  public int maxSteps() {
    return maxSteps;
  }

  @Override
  public Rounding rounding() {
    return rounding;
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public Optional<boolean[]> actionMask() {
    return mask.map(boolean[]::clone);
  }

  @Override
  public double[] reset(long seed) {
    return callForMask(Message.of(seeded("reset", seed))).take(observationSize);
  }

  private Message callForMask(Message request) {
    Message answer = bridge.call(request);
    JsonNode given = answer.header().path("mask");
    boolean[] allowed = new boolean[given.size()];
    for (int i = 0; i < allowed.length; i++) {
      allowed[i] = given.get(i).asBoolean();
    }
    mask = allowed.length == 0 ? Optional.empty() : Optional.of(allowed);
    return answer;
  }

  @Override
  public Step step(double[] action) {
    if (!actions.isWellFormed(action)) {
      throw new IllegalArgumentException(
          Arrays.toString(action) + " is not an action of " + actions.space());
    }
    return readStep(callForMask(Message.of(Message.header("step"), action)), observationSize);
  }

  @Override
  public Episode runEpisode(DensePolicy policy, long seed, int maxSteps, boolean withObservations) {
    return runEpisodes(List.of(new Call(policy, seed, maxSteps, withObservations))).get(0);
  }

  @Override
  public List<Episode> runEpisodes(List<Call> calls) {
    List<Episode> episodes = new ArrayList<>();
    runEpisodes(calls, episodes::add);
    return episodes;
  }

  @Override
  public void runEpisodes(List<Call> calls, Consumer<Episode> finished) {
    List<Message> requests = new ArrayList<>();
    for (Call call : calls) {
      ObjectNode request =
          episode(call.seed(), call.maxSteps(), call.withObservations())
              .put("more", requests.size() + 1 < calls.size());
      requests.add(withPolicy(request, call.policy()));
    }
    bridge.send(requests);
    // Each answer is read while Python runs the next episode.
    for (Call call : calls) {
      finished.accept(readEpisode(bridge.receive(), call.withObservations() ? observationSize : 0));
    }
  }

  /** Runs an episode under the {@link PythonController} that was loaded beside this environment. */
  Episode runController(ObjectNode params, long seed, int maxSteps, boolean withObservations) {
    ObjectNode request = episode(seed, maxSteps, withObservations).set("params", params);
    return readEpisode(bridge.call(Message.of(request)), withObservations ? observationSize : 0);
  }

  private static ObjectNode episode(long seed, int maxSteps, boolean withObservations) {
    return seeded("episode", seed).put("maxSteps", maxSteps).put("observations", withObservations);
  }

  private Episode readEpisode(Message answer, int sentSize) {
    double[] start = answer.take(sentSize);
    List<double[]> taken = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    while (answer.numbers().hasRemaining()) {
      taken.add(answer.take(actions.size()));
      steps.add(readStep(answer, sentSize));
    }
    return new Episode(start, taken, steps, answer.header().path("failure").textValue());
  }

  /** Gymnasium refuses a negative seed, so seeds are unsigned, as in the built-in tasks. */
  private static ObjectNode seeded(String type, long seed) {
    return Message.header(type).put("seed", new BigInteger(Long.toUnsignedString(seed)));
  }

  private Message withPolicy(ObjectNode request, DensePolicy policy) {
    int inputs = policy.input().size();
    int outputs = policy.output().size();
    if (inputs != observationSize || outputs != actions.outputs()) {
      throw new IllegalArgumentException(
          "The policy has %s inputs and %s outputs, but the environment needs %s and %s"
              .formatted(inputs, outputs, observationSize, actions.outputs()));
    }
    return PolicyMessage.of(request, policy);
  }

  private static Step readStep(Message answer, int observationSize) {
    double[] rewards = answer.take((int) answer.numbers().get());
    boolean terminated = answer.numbers().get() != 0;
    boolean truncated = answer.numbers().get() != 0;
    JsonNode names = answer.header().path("signals");
    Map<String, Double> info = new HashMap<>();
    for (int left = (int) answer.numbers().get(); left > 0; left--) {
      info.put(names.path((int) answer.numbers().get()).asText(), answer.numbers().get());
    }
    return Step.withRewards(answer.take(observationSize), rewards, terminated, truncated, info);
  }

  @Override
  public void close() {
    bridge.close();
  }
}
