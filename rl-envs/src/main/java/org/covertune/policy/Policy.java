package org.covertune.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.ActionMask;
import org.covertune.format.Text;
import org.covertune.problem.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A network from raw observations to actions, with its weights and the ones that are tuned. Where
 * your own controller is tuned, it holds only that one's {@link #params}.
 *
 * <pre>{@code
 * Actor actor = Policy.load(Path.of("run/policy.zip")).actor();
 * Step step = env.step(actor.act(env.reset(1)));
 * while (!step.isLast()) {
 *   step = env.step(actor.act(step.observation()));
 * }
 * }</pre>
 *
 * <p>Immutable and thread-safe.
 */
public final class Policy implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final Network network;
  private final Space actions;
  private final List<Parameter> tuned;
  private final double[] weights;
  private final boolean hasStart;

  /** Empty unless the parameters choose among these. The rest is then the first one's. */
  private final List<Policy> choices;

  /** Null for a network. Otherwise the weights are these values, and there are no layers. */
  private final @Nullable Params params;

  /** What {@link #past} returns. Nobody changes it. */
  private final JsonNode past;

  Policy(
      String name,
      Network network,
      Space actions,
      List<Parameter> tuned,
      double[] weights,
      boolean hasStart) {
    this(
        name,
        network,
        actions,
        tuned,
        weights,
        hasStart,
        List.of(),
        null,
        MissingNode.getInstance());
  }

  private Policy(
      String name,
      Network network,
      Space actions,
      List<Parameter> tuned,
      double[] weights,
      boolean hasStart,
      List<Policy> choices,
      @Nullable Params params,
      JsonNode past) {
    this.past = past;
    this.params = params;
    this.choices = List.copyOf(choices);
    this.name = name;
    this.network = network;
    this.actions = actions;
    this.tuned = List.copyOf(tuned);
    this.weights = weights;
    this.hasStart = hasStart;
  }

  /** The policy whose parameters are those of {@link Choices}. */
  static Policy anyOf(List<Policy> choices) {
    Policy first = choices.get(0);
    return new Policy(
        Policies.AUTO,
        first.network,
        first.actions,
        Choices.tuned(choices),
        first.weights,
        false,
        choices,
        null,
        MissingNode.getInstance());
  }

  /** The parameters of the user's own controller, whose code is elsewhere. */
  static Policy ofController(String name, Params params) {
    List<Variable> variables = params.variables();
    return new Policy(
        name,
        Network.NONE,
        Box.of(new double[0], new double[0]),
        IntStream.range(0, variables.size())
            .mapToObj(
                i ->
                    new Parameter(
                        variables.get(i).name(),
                        i,
                        variables.get(i).lower(),
                        variables.get(i).upper()))
            .toList(),
        params.values(),
        params.hasValues(),
        List.of(),
        params,
        MissingNode.getInstance());
  }

  /**
   * Reads a file that {@link #save} wrote. Nothing in it goes through Java deserialization.
   *
   * @throws IllegalArgumentException if the file is missing, damaged or of a newer version
   */
  public static Policy load(Path file) {
    return PolicyFile.read(ModelZip.read(file));
  }

  /**
   * Writes a model zip that DL4J loads with no class of Covertune. That of a controller holds its
   * {@link #params} alone.
   */
  public void save(Path file) {
    PolicyFile.write(choices().get(0), file);
  }

  /** Exports in single precision, with no recorded inputs to check on. */
  public void export(PolicyFormat format, Path file, String... notes) {
    export(format, PolicyPrecision.SINGLE, file, List.of(), notes);
  }

  /**
   * Writes a {@linkplain #dense dense} policy for another runtime, with its scaling, clipping and
   * decoding. The export takes what {@link Actor#act} does, and is first checked to give the same.
   *
   * @param inputs what the policy was fed in real episodes, to check on. If there are none or few,
   *     inputs are also made from its scaling and weights
   * @param notes lines for its description, after those on its inputs and outputs
   * @throws IllegalArgumentException if a layer cannot be exported, the precision cannot resolve an
   *     input, or a C header would replace another file. It names which, and nothing is written
   */
  public void export(
      PolicyFormat format,
      PolicyPrecision precision,
      Path file,
      List<double[]> inputs,
      String... notes) {
    requireNetwork("exported");
    Exporting.write(choices().get(0), format, precision, file, inputs, List.of(notes));
  }

  /** The whole policy: the {@code covertune.json} of its file, and {@link #hasStart}. */
  public ObjectNode toJson() {
    if (!choices.isEmpty()) {
      ObjectNode json = JsonNodeFactory.instance.objectNode();
      choices.stream().map(Policy::toJson).forEach(json.putArray("choices")::add);
      return json;
    }
    return Manifest.of(this).put("hasStart", hasStart);
  }

  /**
   * Reads what {@link #toJson} wrote.
   *
   * @throws IllegalArgumentException if it is damaged or of a newer version
   */
  public static Policy fromJson(JsonNode json) {
    if (json.path("choices").isArray() && !json.get("choices").isEmpty()) {
      return anyOf(json.get("choices").valueStream().map(Policy::fromJson).toList());
    }
    try {
      return Manifest.read(json, json.path("hasStart").asBoolean(true));
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new IllegalArgumentException("Cannot read the policy: " + e.getMessage(), e);
    }
  }

  /** A short description, such as {@code mlp:8}. */
  public String name() {
    return name;
  }

  /** The weights that training tunes, in the order of {@link #parameters}. */
  public List<Parameter> tuned() {
    return tuned;
  }

  /** The values of the tuned weights. */
  public double[] parameters() {
    return choices.isEmpty()
        ? tuned.stream().mapToDouble(parameter -> weights[parameter.index()]).toArray()
        : parametersOf(choices.get(0));
  }

  /** If this stands for your own controller, its parameters by name. Empty for a network. */
  public Optional<Params> params() {
    return Optional.ofNullable(params);
  }

  /**
   * Internal, may change in any release: some episodes of the validation of these very parameters,
   * or a missing node.
   */
  public JsonNode past() {
    return past.deepCopy();
  }

  /** Internal, may change in any release: this policy with that {@link #past}. */
  public Policy withPast(JsonNode episodes) {
    return new Policy(
        name, network, actions, tuned, weights, hasStart, choices, params, episodes.deepCopy());
  }

  /** Whether the parameters were chosen or trained, so that a search should start from them. */
  public boolean hasStart() {
    return hasStart;
  }

  /**
   * Returns this policy with other values of the tuned weights, or the choice that they make. The
   * bounds of a value that is outside them grow to twice its size.
   */
  public Policy withParameters(double[] parameters) {
    if (params != null) {
      return ofController(name, params.with(parameters));
    } else if (choices.isEmpty()) {
      double[] all = weightsWith(parameters);
      return new Policy(name, network, actions, holding(parameters), all, true);
    }
    requireCount(parameters);
    return Choices.chosen(choices, parameters);
  }

  /**
   * The kinds of policy that training may return: this one alone, unless it is {@link
   * Policies#auto}.
   */
  public List<Policy> choices() {
    return choices.isEmpty() ? List.of(this) : choices;
  }

  /**
   * Returns the policy of this kind that does nothing: its action is always 0, or as near to that
   * as the bounds allow, and its choice the first.
   *
   * @throws IllegalStateException if this one {@link #hasStart}, whose tuned weights may not
   *     suffice
   */
  public Policy idle() {
    if (hasStart) {
      throw new IllegalStateException(
          "Only a new policy has an idle form, and " + name + " is trained");
    }
    return DenseNetworks.idle(choices().get(0));
  }

  /** The inverse of {@link #withParameters}. */
  public double[] parametersOf(Policy chosen) {
    return choices.isEmpty() ? chosen.parameters() : Choices.parameters(choices, chosen);
  }

  /** The size of a flattened observation, without an action mask that follows it. */
  public int observationSize() {
    return network.observations();
  }

  /**
   * Where the {@linkplain Env#actionMask action mask} begins in the observation, if the policy was
   * trained with one: 1 for each allowed choice, and 0 for the others. At {@link #observationSize},
   * the caller appends it to the observation.
   */
  public OptionalInt actionMask() {
    return network.mask() == Network.NO_MASK ? OptionalInt.empty() : OptionalInt.of(network.mask());
  }

  /** Returns this policy with the {@link #actionMask} at this index. The weights stay. */
  public Policy withActionMask(int from) {
    if (!choices.isEmpty()) {
      return anyOf(choices.stream().map(each -> each.withActionMask(from)).toList());
    }
    int size = ActionKinds.of(actions).scores().length;
    if (size == 0 || from < 0 || (from != observationSize() && from > observationSize() - size)) {
      throw new IllegalArgumentException(
          "The policy %s has %s observations and %s choices, so no action mask can begin at %s"
              .formatted(name, observationSize(), size, from));
    }
    return new Policy(name, network.withMask(from), actions, tuned, weights, hasStart)
        .withPast(past);
  }

  /** What the policy is fed after the observation, in order. Most policies have none. */
  public List<ExtraInput> extraInputs() {
    return network.extras();
  }

  /**
   * Returns what {@link Actor#act} takes: the observation, and then any {@link #extraInputs}.
   *
   * @param steps how many the episode has taken
   * @param sums for each budget among the extra inputs, its signal's sum over those steps
   */
  public double[] inputs(double[] observation, int steps, double... sums) {
    List<ExtraInput> extras = extraInputs();
    long budgets = extras.stream().filter(each -> each.kind() == ExtraInput.Kind.BUDGET).count();
    if (sums.length != budgets) {
      throw new IllegalArgumentException(
          "The policy needs %s sums for its inputs %s, not %s"
              .formatted(budgets, extras, sums.length));
    }
    double[] inputs = Arrays.copyOf(observation, observation.length + extras.size());
    for (int e = 0, b = 0; e < extras.size(); e++) {
      boolean isTime = extras.get(e).kind() == ExtraInput.Kind.TIME;
      inputs[observation.length + e] = extras.get(e).valueAt(isTime ? steps : sums[b++]);
    }
    return inputs;
  }

  /**
   * Returns this policy with its last inputs taken to be these, such as for another limit. The
   * weights stay.
   */
  public Policy withExtraInputs(List<ExtraInput> extras) {
    if (!choices.isEmpty()) {
      return anyOf(choices.stream().map(each -> each.withExtraInputs(extras)).toList());
    } else if (extras.size() >= network.input().size()) {
      throw new IllegalArgumentException(
          "The policy %s has %s inputs, too few for an observation and %s"
              .formatted(name, network.input().size(), extras));
    }
    return new Policy(name, network.withExtras(extras), actions, tuned, weights, hasStart)
        .withPast(past);
  }

  /** Returns a new evaluator of this policy, for one thread. */
  public Actor actor() {
    requireNetwork("run");
    return new Actor(this);
  }

  private void requireNetwork(String use) {
    if (params != null) {
      throw new IllegalArgumentException(
          "This policy cannot be %s, as it holds only the parameters of your own controller. Put them into that controller: %s"
              .formatted(use, Text.shorten(params.toString())));
    }
  }

  /**
   * The policy as plain numbers, unless it has a layer that only DL4J can run. It takes all that
   * {@link Actor#act} does, and does not apply an {@link #actionMask}.
   */
  public Optional<DensePolicy> dense() {
    int skipped = appendedMask();
    return denseNetwork()
        .map(own -> skipped == 0 ? own : DenseNetworks.skipping(own, observationSize(), skipped));
  }

  /** The size of a mask that follows the observation; 0 if there is none. */
  int appendedMask() {
    return ActionMask.isAppended(actionMask(), observationSize())
        ? ActionKinds.of(actions).scores().length
        : 0;
  }

  /** As {@link #dense}, with the network's own inputs. */
  Optional<DensePolicy> denseNetwork() {
    if (!network.isDense()) {
      return Optional.empty();
    }
    List<DensePolicy.Layer> layers = new ArrayList<>();
    int offset = 0;
    for (DenseShape shape : network.layers()) {
      int biases = offset + shape.inputs() * shape.outputs();
      int end = offset + shape.size();
      layers.add(
          new DensePolicy.Layer(
              Arrays.copyOfRange(weights, offset, biases),
              Arrays.copyOf(Arrays.copyOfRange(weights, biases, end), shape.outputs()),
              shape.activation()));
      offset = end;
    }
    return Optional.of(new DensePolicy(network.input(), layers, network.output()));
  }

  /** Says why every step goes through DL4J and ND4J, if it does. */
  public Optional<String> speedNote() {
    return Optional.ofNullable(network.source())
        .map(Network.Source::obstacle)
        .map(
            obstacle ->
                "The policy has "
                    + obstacle
                    + ", so every step runs through DL4J and ND4J. That is hundreds of times"
                    + " slower than a chain of dense layers.");
  }

  /** Whether this new policy awaits {@link #scaledBy}, as some observations have no bounds. */
  public boolean needsStatistics(Space observations) {
    return isScalable() && !Scalings.isBounded(observations.flatBounds());
  }

  /** Returns this policy with each component that has no bounds scaled by its measured spread. */
  public Policy scaledBy(Space observations, double[] means, double[] deviations) {
    if (!choices.isEmpty()) {
      return anyOf(
          choices.stream().map(each -> each.scaledBy(observations, means, deviations)).toList());
    }
    Network scaled =
        network.withInput(
            Scalings.measured(network.input(), observations.flatBounds(), means, deviations));
    return new Policy(name, scaled, actions, tuned, weights, hasStart);
  }

  /** Throws an {@link IllegalArgumentException} unless the policy can act in these spaces. */
  public void requireFits(Space observations, Space actions) {
    if (params == null
        && (observations.flatSize() != network.observations()
            || !ActionKinds.of(this.actions).fits(actions))) {
      throw new IllegalArgumentException(
          "The policy %s maps %s observations to %s, but the environment has %s and %s"
              .formatted(
                  name, network.observations(), this.actions, observations.flatSize(), actions));
    }
  }

  /** Returns a text that changes with the network and its start, but not with its file's name. */
  public String identity() {
    return hasStart && params == null ? "network sha256:" + PolicyFile.digest(this) : name;
  }

  @Override
  public String toString() {
    return name + " with " + tuned.size() + " parameters";
  }

  Network network() {
    return network;
  }

  Space actions() {
    return actions;
  }

  /** This policy for actions that it fits. Real numbers become whole where those are. */
  Policy actingIn(Space other) {
    boolean rounds = params == null && other instanceof Box box && box.isInteger();
    return rounds
        ? new Policy(name, network, other, tuned, weights, hasStart).withPast(past)
        : this;
  }

  /** All weights, tuned or not. Callers must not change the array. */
  double[] weights() {
    return weights;
  }

  private boolean isScalable() {
    return !hasStart && params == null && !name.equals(Policies.MOUNTAIN_CAR);
  }

  private List<Parameter> holding(double[] parameters) {
    Parameter[] held = new Parameter[parameters.length];
    Arrays.setAll(held, i -> tuned.get(i).holding(parameters[i]));
    return List.of(held);
  }

  private void requireCount(double[] parameters) {
    if (parameters.length != tuned.size()) {
      throw new IllegalArgumentException(
          "The policy has " + tuned.size() + " parameters, not " + parameters.length);
    }
  }

  double[] weightsWith(double[] parameters) {
    if (!choices.isEmpty()) {
      throw new IllegalArgumentException(
          "The parameters of the policy auto choose its network. Use withParameters(parameters).actor().");
    }
    requireCount(parameters);
    double[] all = weights.clone();
    for (int i = 0; i < parameters.length; i++) {
      all[tuned.get(i).index()] = parameters[i];
    }
    return all;
  }
}
