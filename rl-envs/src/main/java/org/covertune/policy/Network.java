package org.covertune.policy;

import java.io.Serializable;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.covertune.env.DensePolicy.Scaling;
import org.jspecify.annotations.Nullable;

/**
 * A network without its weights. Holds no DL4J object, so using it does not load ND4J.
 *
 * @param layers what {@link DensePass} runs; empty if it cannot run this network
 * @param source the user's DL4J model, or null if {@code layers} is all there is
 * @param extras the last of the inputs, which follow the observation
 * @param mask where the action mask begins in the observation, or {@link #NO_MASK}. One that begins
 *     at its end is fed to the policy before the extras, and is no input of the network
 */
record Network(
    Scaling input,
    List<DenseShape> layers,
    Scaling output,
    @Nullable Source source,
    List<ExtraInput> extras,
    int mask)
    implements Serializable {
  static final int NO_MASK = -1;

  /** What stands for the network of the user's own controller. */
  static final Network NONE =
      new Network(Scaling.identity(0), List.of(), Scaling.identity(0), null);

  Network {
    layers = List.copyOf(layers);
    extras = List.copyOf(extras);
  }

  Network(Scaling input, List<DenseShape> layers, Scaling output, @Nullable Source source) {
    this(input, layers, output, source, List.of(), NO_MASK);
  }

  /**
   * A user's DL4J model.
   *
   * @param configuration its JSON
   * @param normalizer its {@code normalizer.bin} in Base64, which the scalings equal
   * @param obstacle the part that {@link DensePass} lacks, if any
   * @param givesSequence whether its output has an axis for the time, once {@link Dl4jModel} has
   *     run it to see. No weight changes that, so all policies of one model share the answer
   */
  record Source(
      String configuration,
      boolean graph,
      @Nullable String normalizer,
      @Nullable String obstacle,
      AtomicReference<@Nullable Boolean> givesSequence)
      implements Serializable {
    Source(
        String configuration,
        boolean graph,
        @Nullable String normalizer,
        @Nullable String obstacle) {
      this(configuration, graph, normalizer, obstacle, new AtomicReference<>());
    }
  }

  boolean isDense() {
    return !layers.isEmpty();
  }

  Network withInput(Scaling scaling) {
    return new Network(scaling, layers, output, source, extras, mask);
  }

  Network withExtras(List<ExtraInput> others) {
    return new Network(input, layers, output, source, others, mask);
  }

  Network withMask(int from) {
    return new Network(input, layers, output, source, extras, from);
  }

  /** The size of an observation. */
  int observations() {
    return input.size() - extras.size();
  }
}
