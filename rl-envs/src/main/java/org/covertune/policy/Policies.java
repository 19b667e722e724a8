package org.covertune.policy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Space;
import org.covertune.env.Tuple;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;

/**
 * The kinds of policy that can be trained.
 *
 * <pre>{@code
 * Trainer.builder(MyEnv::new).policy(Policies.mlp(16, 16)).train();
 * Trainer.builder(MyEnv::new).policy(Policies.of(myNetwork, "output")).train();
 * }</pre>
 *
 * <p>Thread-safe. Only a user's own network loads ND4J.
 */
public final class Policies {
  /** The name of {@link #mountainCar}. */
  public static final String MOUNTAIN_CAR = "mountain-car";

  static final String AUTO = "auto";

  private static final int MAX_PARAMETERS = 20_000;

  /** The hidden units of the networks that {@link #auto} may choose. */
  private static final int[] WIDTHS = {8, 32};

  private Policies() {}

  /** One dense layer from scaled observations to the action's bounds, or to a score a choice. */
  public static PolicySpec linear() {
    return (observations, actions) ->
        DenseNetworks.mlp("linear", new int[0], observations, actions);
  }

  /** As {@link #linear}, after hidden tanh layers of these widths. */
  public static PolicySpec mlp(int... widths) {
    int[] hidden = widths.clone();
    String name =
        Arrays.stream(hidden)
            .mapToObj(String::valueOf)
            .collect(Collectors.joining(",", "mlp:", ""));
    if (hidden.length == 0 || Arrays.stream(hidden).anyMatch(width -> width < 1)) {
      throw new IllegalArgumentException(
          "The policy " + name + " needs one or more widths of at least 1, as in mlp:16,16");
    }
    return (observations, actions) -> DenseNetworks.mlp(name, hidden, observations, actions);
  }

  /**
   * Lets training choose among {@link #linear}, {@code mlp:8} and {@code mlp:32}. The trained
   * policy is one of them. A network with too many parameters is left out.
   */
  public static PolicySpec auto() {
    return (observations, actions) -> {
      Policy linear = linear().create(observations, actions);
      int inputs = observations.flatSize();
      int outputs = linear.network().output().size();
      List<Policy> choices = new ArrayList<>(List.of(linear));
      long parameters = 1L + linear.tuned().size();
      for (int width : WIDTHS) {
        parameters += width * (inputs + 1L) + outputs * (width + 1L);
        if (parameters <= MAX_PARAMETERS) {
          choices.add(mlp(width).create(observations, actions));
        }
      }
      return choices.size() == 1 ? linear : Policy.anyOf(choices);
    };
  }

  /**
   * The parameters of your own controller, for a {@code TrainingSession} whose episodes you run.
   * A {@code Trainer} takes them with the controller's code.
   */
  public static PolicySpec of(Params parameters) {
    return ControllerSpec.of("parameters", parameters);
  }





  /** The policy {@code tanh(t3 tanh(t1 position) + t4 tanh(t2 velocity) + t5)}. */
  public static PolicySpec mountainCar() {
    return DenseNetworks::mountainCar;
  }

  /**
   * A copy of a DL4J network in double precision, tuned from its present weights. It gets raw,
   * flattened observations, and its outputs are the action, or a score a choice.
   *
   * @param layers the names or indices of the layers to tune; if none, all that are not frozen
   */
  public static PolicySpec of(MultiLayerNetwork network, String... layers) {
    return Dl4jImport.of(network, List.of(layers));
  }

  /** As {@link #of(MultiLayerNetwork, String...)}, for a graph with one input and one output. */
  public static PolicySpec of(ComputationGraph graph, String... layers) {
    return Dl4jImport.of(graph, List.of(layers));
  }

  /**
   * A DL4J model zip, as {@link #of(MultiLayerNetwork, String...)} takes a network, with the file's
   * normalizer. A file from {@link Policy#save} keeps its parameters and their bounds, unless
   * layers are chosen. Nothing in the file goes through Java deserialization.
   */
  public static PolicySpec load(Path file, String... layers) {
    ModelZip zip = ModelZip.read(file);
    if (layers.length > 0 || !zip.has(PolicyFile.MANIFEST)) {
      return Dl4jImport.of(zip, List.of(layers));
    }
    return new Saved(PolicyFile.read(zip));
  }

  private record Saved(Policy policy) implements PolicySpec {
    @Override
    public Policy create(Space observations, Space actions) {
      policy.requireFits(observations, actions);
      return policy.actingIn(actions);
    }
  }

  /**
   * A policy that is fed these inputs after the observation. A saved one must have had inputs of
   * the same kinds, and a DL4J network needs room for them.
   */
  public static PolicySpec observing(PolicySpec spec, List<ExtraInput> inputs) {
    List<ExtraInput> extras = List.copyOf(inputs);
    if (extras.isEmpty()) {
      return spec;
    
    } else if (spec instanceof Saved saved) {
      return new Saved(saved.policy.withExtraInputs(replacing(saved.policy, extras)));
    }
    return (observations, actions) -> {
      Space wider = new Tuple(List.of(observations, Box.of(0, 1, extras.size())));
      try {
        return spec.create(wider.flatBounds(), actions).withExtraInputs(extras);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            e.getMessage()
                + " (the observations include "
                + extras.size()
                + " for budget or time; linear and mlp:8 fit any number)",
            e);
      }
    };
  }

  /** A length that is not known stays the saved policy's. */
  private static List<ExtraInput> replacing(Policy saved, List<ExtraInput> extras) {
    List<ExtraInput> own = saved.extraInputs();
    if (!own.stream()
        .map(ExtraInput::kind)
        .toList()
        .equals(extras.stream().map(ExtraInput::kind).toList())) {
      throw new IllegalArgumentException(
          "The saved policy has the extra inputs %s, and cannot take %s. Observe what it did, or train a new one"
              .formatted(own, extras));
    }
    return IntStream.range(0, own.size())
        .mapToObj(i -> extras.get(i).total() == 0 ? own.get(i) : extras.get(i))
        .toList();
  }

  /**
   * Reads {@code linear}, {@code auto}, {@code mlp:8}, {@code mlp:16,16}, {@code mountain-car} or
   * the path of a model zip.
   *
   * @param layers for a model zip, as in {@link #load}
   */
  public static PolicySpec parse(String text, String... layers) {
    PolicySpec builtIn;
    if (text.equals("linear")) {
      builtIn = linear();
    } else if (text.equals(AUTO)) {
      builtIn = auto();
    } else if (text.equals(MOUNTAIN_CAR)) {
      builtIn = mountainCar();
    } else if (text.matches("mlp: *\\d{1,9}( *, *\\d{1,9})*")) {
      builtIn =
          mlp(
              Arrays.stream(text.substring("mlp:".length()).split(",", -1))
                  .mapToInt(width -> Integer.parseInt(width.strip()))
                  .toArray());
    } else if (text.endsWith(".zip")
        || (!text.contains(":") && Files.isRegularFile(Path.of(text)))) {
      return load(Path.of(text), layers);
    } else {
      throw new IllegalArgumentException(
          "Unknown policy '"
              + text
              + "'. Use linear, auto, mlp:8, mlp:16,16, mountain-car or the path of a DL4J model zip.");
    }
    if (layers.length > 0) {
      throw new IllegalArgumentException(
          "Layers can be chosen only in a model zip, not in " + text);
    }
    return builtIn;
  }

  static void requireTunable(String name, long parameters, String mend) {
    if (parameters < 1 || parameters > MAX_PARAMETERS) {
      throw new IllegalArgumentException(
          "The policy %s has %s parameters, and 1 to %s can be tuned. %s"
              .formatted(name, parameters, MAX_PARAMETERS, mend));
    }
  }
}
