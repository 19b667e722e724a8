package org.covertune.train.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.env.Box;
import org.covertune.env.Names;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.Actions;
import org.covertune.format.Json;
import org.covertune.format.Text;
import org.covertune.format.syntax.Syntax;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policy;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.episode.Signals;
import org.covertune.train.search.Explore;
import org.covertune.train.search.selector.Searches;
import org.jspecify.annotations.Nullable;

/**
 * What a run is about: all that must stay the same from its first episode to its last.
 *
 * @param environment the identity of the environment in which a trainer runs the episodes; null if
 *     the user runs them
 * @param observations the bounds of a flattened observation, with any action mask that is appended.
 *     These and the actions are empty if a controller's task states no spaces
 * @param maxSteps the most steps of an episode; 0 if that is not known
 * @param policy before any scaling by observed steps
 * @param lipschitz of the return and every constraint, kept even if episodes contradict it; 0 to
 *     estimate the curvature
 * @param controller the identity of the controller's code when the run began; empty if the run has
 *     none
 */
public record Task(
    @Nullable String environment,
    Box observations,
    Actions actions,
    int maxSteps,
    Policy policy,
    Goal goal,
    String strategy,
    long seed,
    int batchSize,
    double lipschitz,
    Explore explore,
    Names names,
    String controller) {

  /** The budget unless another is chosen. */
  public static final int DEFAULT_EPISODES = 2_000;

  /** The same for the few parameters of the user's own controller. */
  public static final int CONTROLLER_EPISODES = 200;

  public Task {
    if (goal.cost() != null && Set.of(Searches.COVERING, Searches.CRITIC).contains(strategy)) {
      throw new IllegalArgumentException(
          "The strategy "
              + strategy
              + " seeks one policy. For a front, use auto, model or evolution.");
    }
  }

  public int usualBudget() {
    return isOfController() ? CONTROLLER_EPISODES : DEFAULT_EPISODES;
  }

  public boolean isOfController() {
    return policy.params().isPresent();
  }

  /** The parameters that the user gave, or else those that imitate a log. */
  public Optional<double[]> start(RunRecord record) {
    return policy.hasStart()
        ? Optional.of(policy.parameters())
        : Optional.ofNullable(record.imitation()).map(Event.Imitated::parameters);
  }

  /** Covering is the paper's algorithm, which knows no caution. */
  public boolean isCautious(RunRecord record) {
    return explore == Explore.CAUTIOUS
        || (explore == Explore.AUTO
            && !isCovering()
            && !limits().isEmpty()
            && start(record).isPresent());
  }

  public List<Limit> limits() {
    return goal.limits();
  }

  public Signals signals() {
    return new Signals(observations.size(), actions);
  }

  /** The policy with what the record adds: its scaling, and any start from a log. */
  public Policy policy(RunRecord record) {
    Policy scaled = scaled(record.scaling());
    Event.Imitated imitation = record.imitation();
    return imitation == null || scaled.choices().size() > 1
        ? scaled
        : scaled.withParameters(imitation.parameters());
  }

  /** The policy with a measured scaling, or with none. */
  public Policy scaled(Event.@Nullable Scaled scaling) {
    if (scaling == null) {
      return policy;
    }
    return policy
        .scaledBy(observations, scaling.means(), scaling.deviations())
        .withExtraInputs(
            policy.extraInputs().stream()
                .map(
                    each ->
                        each.total() == 0
                            ? new ExtraInput(each.kind(), "", scaling.longest())
                            : each)
                .toList());
  }

  /** The task as a problem over the policy's parameters, as its study stores it. */
  public Settings settings(int budget) {
    return settings(budget, List.of());
  }

  /** The same with bounds that also hold those of any variables of the same names. */
  Settings settings(int budget, List<Variable> widened) {
    Map<String, Variable> byName = widened.stream().collect(toMap(Variable::name, each -> each));
    Curvature curvature = lipschitz > 0 ? Curvature.lipschitz(lipschitz) : Curvature.unknown();
    Problem.Builder problem = Problem.builder().maximize(curvature);
    policy.params().ifPresent(params -> params.variables().forEach(problem::variable));
    for (Parameter parameter : isOfController() ? List.<Parameter>of() : policy.tuned()) {
      Variable own = new Variable(parameter.name(), parameter.lower(), parameter.upper());
      Variable other = byName.getOrDefault(own.name(), own);
      problem.variable(
          own.name(), Math.min(own.lower(), other.lower()), Math.max(own.upper(), other.upper()));
    }
    limits().forEach(limit -> problem.subjectTo(limit.name(), curvature));
    Optimizer.Builder optimizer = Optimizer.builder(problem.build());
    if (policy.hasStart()) {
      optimizer.start(policy.parameters());
    }
    return optimizer
        .strategy(isCovering() ? Strategy.COVERING : Strategy.AUTO)
        .budget(budget)
        .seed(seed)
        .constraintTolerance(0)
        .keepConstants(lipschitz > 0)
        .guessedConstants(true)
        .settings();
  }

  /** What is compared when a stored run is resumed, in words for the user. */
  Map<String, String> identity() {
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put("environment", environment == null ? RunDirectory.OWN_EPISODES : environment);
    if (environment == null) {
      boolean isStated = observations.size() > 0;
      identity.put("observation", isStated ? observations.toString() : "not set");
      identity.put("action", isStated ? actions.space().toString() : "not set");
      identity.put("maxSteps", maxSteps == 0 ? "not set" : Integer.toString(maxSteps));
    }
    identity.put("policy", policy.identity());
    identity.put("constraints", limits().stream().map(Limit::expression).toList().toString());
    if (!policy.extraInputs().isEmpty()) {
      identity.put(
          "observe",
          policy.extraInputs().stream()
              .map(each -> Json.word(each.kind()))
              .distinct()
              .collect(joining(",")));
    }
    if (goal.cost() != null) {
      identity.put("cost", goal.cost().name());
    }
    if (goal.objective() != null) {
      identity.put("objective", goal.objective().toString());
    }
    identity.put("strategy", strategy);
    identity.put("seed", Long.toString(seed));
    identity.put("batch size", isCovering() ? "unused" : Integer.toString(batchSize));
    return identity;
  }

  public Task withPolicy(Policy other) {
    return with(other, explore, controller);
  }

  private Task with(Policy other, Explore how, String code) {
    return new Task(
        environment,
        observations,
        actions,
        maxSteps,
        other,
        goal,
        strategy,
        seed,
        batchSize,
        lipschitz,
        how,
        names,
        code);
  }

  /** This task, for a run of format version 1, which stored none and knew no caution. */
  Task ofFirstVersion() {
    return with(policy, Explore.WIDE, controller);
  }

  /**
   * This task, going on from a stored one. A later release may not change that one's network, or
   * how it explores.
   */
  Task resuming(Task stored) {
    return with(isOfController() ? policy : stored.policy, stored.explore, stored.controller);
  }

  public boolean isCovering() {
    return strategy.equals(Searches.COVERING);
  }

  byte[] toBytes() {
    ObjectNode json = RunJson.MAPPER.createObjectNode().put("environment", environment);
    if (observations.size() > 0) {
      json.set("observation", ActionKinds.of(observations).toJson());
      json.set("action", actions.toJson());
    }
    json.put("maxSteps", maxSteps).set("policy", policy.toJson());
    ArrayNode constraints = json.putArray("constraints");
    for (Limit limit : limits()) {
      put(constraints.addObject(), limit.cost())
          .put("name", limit.name())
          .put("upper", limit.isUpper())
          .put("bound", limit.bound())
          .put("share", limit.share());
    }
    if (goal.cost() != null) {
      put(json.putObject("cost"), goal.cost());
    }
    if (goal.objective() != null) {
      json.put("objective", goal.objective().toString());
    }
    json.put("strategy", strategy).put("seed", seed).put("batchSize", batchSize);
    json.put("explore", Json.word(explore)).put("controller", controller);
    names.observations().forEach(json.putArray("observationNames")::add);
    names.actions().forEach(json.putArray("actionNames")::add);
    return json.put("lipschitz", lipschitz).toString().getBytes(UTF_8);
  }

  private static ObjectNode put(ObjectNode json, Cost cost) {
    return json.put("gauge", cost.name())
        .put("aggregate", cost.aggregate() == null ? null : cost.aggregate().name())
        .put("signal", cost.signal());
  }

  static Task fromBytes(byte[] bytes) throws IOException {
    JsonNode json = RunJson.MAPPER.readTree(bytes);
    return new Task(
        json.required("environment").textValue(),
        space(json, "observation").flatBounds(),
        ActionKinds.of(space(json, "action")),
        json.required("maxSteps").asInt(),
        Policy.fromJson(json.required("policy")),
        new Goal(
            json.required("constraints").valueStream().map(Task::limit).toList(),
            json.has("cost") ? cost(json.get("cost")) : null,
            json.has("objective") ? Objective.parse(json.get("objective").asText()) : null),
        json.required("strategy").asText(),
        json.required("seed").asLong(),
        json.required("batchSize").asInt(),
        json.required("lipschitz").asDouble(),
        Explore.parse(json.path("explore").asText("wide")),
        new Names(texts(json.path("observationNames")), texts(json.path("actionNames"))),
        json.path("controller").asText());
  }

  private static List<String> texts(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }

  private static Space space(JsonNode json, String key) {
    return json.has(key)
        ? ActionKinds.read(Syntax.json(key, json.get(key).toString()))
        : Signals.UNSTATED;
  }

  private static Cost cost(JsonNode json) {
    String name = json.required("gauge").asText();
    return json.hasNonNull("aggregate")
        ? Cost.of(
            Aggregate.valueOf(json.get("aggregate").asText()), json.required("signal").asText())
        : Cost.of(
            name,
            steps -> {
              throw new IllegalArgumentException(
                  Text.quote(name)
                      + " is a Java function, which a directory cannot hold. Tell the totals, or open the session with its builder");
            });
  }

  private static Limit limit(JsonNode json) {
    return new Limit(
        json.required("name").asText(),
        cost(json),
        json.required("upper").asBoolean(),
        json.required("bound").asDouble(),
        json.path("share").asDouble(Limit.ON_THE_MEAN));
  }
}
