package org.covertune.env.action;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Space;
import org.jspecify.annotations.Nullable;

/**
 * The actions of one space: how a policy's outputs become one, what it costs, and how the space is
 * stored. Immutable.
 */
public interface Actions extends Serializable {
  Space space();

  /** How many outputs a policy has. */
  int outputs();

  /** How many numbers an action has. */
  int size();

  /** The numbers of an action, in order. */
  List<Slot> slots();

  /** For each output, the type of the slot that it decides. */
  default List<Slot.Type> outputTypes() {
    return slots().stream()
        .flatMap(slot -> Collections.nCopies(slot.outputs(), slot.type()).stream())
        .toList();
  }

  /** The outputs that are scores of choices, in the order of an action mask. */
  default int[] scores() {
    List<Slot.Type> types = outputTypes();
    return IntStream.range(0, types.size()).filter(o -> types.get(o) == Slot.Type.CHOICE).toArray();
  }

  /** The range in which each output is of use; infinite for one that is only compared. */
  default Box outputRange() {
    return Box.unbounded(outputs());
  }

  /** Whether an output can stay 0 in every policy with no action lost, which saves tuning it. */
  default boolean isRedundant(int output) {
    return false;
  }

  /** Whether a policy for these actions can act in the other space. */
  default boolean fits(Space other) {
    return space().equals(other);
  }

  /** Writes the action for these outputs. It holds NaN if they do. */
  default void decode(double[] outputs, double[] action) {
    decode(outputs, 0, action, 0);
  }

  /** The same for outputs and an action that begin at these indices. */
  void decode(double[] outputs, int from, double[] action, int at);

  /** Returns an action as a model takes it: the plainest {@link #outputs} that decode to it. */
  double[] encode(double[] action);

  /** Decodes and encodes again, in place, the first lanes of a row for each output. */
  void settle(float[][] outputs, int lanes);

  /** Returns outputs whose action is uniformly random. */
  double[] randomOutputs(Random random);

  /** Returns a random action to check an environment with. Extreme ones come often. */
  double[] probe(SplittableRandom random);

  /** Whether the numbers can be handed to an environment at all, even if beyond its bounds. */
  default boolean isWellFormed(double[] action) {
    return action.length == size() && fault(action) == null;
  }

  /** Says what keeps {@link #size} finite numbers from being an action; null if nothing does. */
  @Nullable String fault(double[] action);

  /** Whether the signal {@code effort} exists. */
  default boolean hasEffort() {
    return false;
  }

  /** The effort of an action, if it {@linkplain #hasEffort has one}. */
  default double effort(double[] action) {
    return effort(action, 0);
  }

  /** The same for an action that begins at this index; 0 if it has none. */
  default double effort(double[] action, int at) {
    return 0;
  }

  /** The stored form, which {@link ActionKinds#read} reads. */
  ObjectNode toJson();
}
