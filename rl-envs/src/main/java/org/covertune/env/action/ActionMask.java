package org.covertune.env.action;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Dict;
import org.covertune.env.Env;
import org.covertune.env.EnvException;
import org.covertune.env.Space;
import org.covertune.env.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of an observation that say which choices are allowed: one for each score. A mask that
 * an environment gives apart is appended to its observation, so that records, models and exported
 * policies need to know of only this one form. Immutable.
 */
public final class ActionMask {
  /** A choice is allowed if its number is above this. */
  public static final float THRESHOLD = 0.5f;

  private static final String KEY = "action_mask";

  private final int from;
  private final int[] scores;

  /** The mask begins at this index of the observation. */
  public ActionMask(Actions actions, int from) {
    this.from = from;
    scores = actions.scores();
  }

  /** Null if there is no index for it to begin at. */
  public static @Nullable ActionMask at(OptionalInt from, Actions actions) {
    return from.isPresent() ? new ActionMask(actions, from.getAsInt()) : null;
  }

  /** Whether there is a mask, and it follows an observation of this size. */
  public static boolean isAppended(OptionalInt from, int observations) {
    return from.equals(OptionalInt.of(observations));
  }

  public int from() {
    return from;
  }

  public int size() {
    return scores.length;
  }

  /** The output that an entry allows or forbids. */
  public int output(int entry) {
    return scores[entry];
  }

  /** Takes the forbidden scores out. A part with nothing allowed then gets its first choice. */
  public void apply(double[] observation, double[] outputs) {
    for (int i = 0; i < scores.length; i++) {
      if (!(observation[from + i] > THRESHOLD)) {
        outputs[scores[i]] = Double.NEGATIVE_INFINITY;
      }
    }
  }

  /** Where a mask begins in observations of this space. One that does not fit gives a note. */
  public static OptionalInt find(Space observations, Space actions, Consumer<String> notes) {
    if (!(observations instanceof Dict dict && dict.keys().contains(KEY))) {
      return OptionalInt.empty();
    }
    int part = dict.keys().indexOf(KEY);
    return fits(dict.parts().get(part).flatSize(), actions, notes)
        ? OptionalInt.of(dict.parts().subList(0, part).stream().mapToInt(Space::flatSize).sum())
        : OptionalInt.empty();
  }

  /**
   * The same for an environment that has just been reset. The index is the size of its observation
   * if the mask must be {@linkplain #appended appended}.
   */
  public static OptionalInt find(Env env, Consumer<String> notes) {
    OptionalInt within = find(env.observationSpace(), env.actionSpace(), notes);
    return within.isEmpty()
            && env.actionMask()
                .filter(mask -> fits(mask.length, env.actionSpace(), notes))
                .isPresent()
        ? OptionalInt.of(env.observationSpace().flatSize())
        : within;
  }

  private static boolean fits(int size, Space actions, Consumer<String> notes) {
    int choices = ActionKinds.of(actions).scores().length;
    if (size != choices || choices == 0) {
      notes.accept(
          "The action mask is not used: it has %s numbers, but the actions %s have %s choices. Give one number for each choice of a Discrete or MultiDiscrete action."
              .formatted(size, actions, choices));
    }
    return size == choices && choices > 0;
  }

  /** The bounds of observations with this mask, which may lie within them or follow them. */
  public Box bounds(Space observations) {
    Box own = observations.flatBounds();
    return from < own.size() ? own : new Tuple(List.of(own, Box.of(0, 1, size()))).flatBounds();
  }

  /** The observation with the environment's present mask; where it has none, all is allowed. */
  public double[] appended(double[] observation, Optional<boolean[]> mask) {
    if (from < observation.length) {
      return observation;
    } else if (mask.isPresent() && mask.get().length != size()) {
      throw new EnvException(
          "The environment gave an action mask of %s numbers, but its actions have %s choices"
              .formatted(mask.get().length, size()));
    }
    double[] longer = Arrays.copyOf(observation, from + size());
    IntStream.range(0, size())
        .forEach(i -> longer[from + i] = mask.isEmpty() || mask.get()[i] ? 1 : 0);
    return longer;
  }
}
