package org.covertune.env.action;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Space;
import org.covertune.format.syntax.Node;
import org.jspecify.annotations.Nullable;

/** Numbers: the outputs themselves, clipped to the box, and rounded if it holds integers. */
record BoxActions(Box space) implements Actions {
  static final ActionKinds.Kind<Box> KIND =
      new ActionKinds.Kind<>(
          Box.class,
          BoxActions::new,
          List.of("low", "high", "integer"),
          BoxActions::read,
          "{\"low\": [-1], \"high\": [1]}");

  /** A random action with no bounds, or with wider ones than this, is drawn from -1 to 1. */
  private static final double WIDEST_DRAW = 1e6;

  @Override
  public int outputs() {
    return space.size();
  }

  @Override
  public int size() {
    return space.size();
  }

  @Override
  public List<Slot> slots() {
    Slot.Type type = space.isInteger() ? Slot.Type.WHOLE : Slot.Type.REAL;
    return IntStream.range(0, size())
        .mapToObj(i -> new Slot("[" + i + "]", type, i, space.low(i), space.high(i)))
        .toList();
  }

  @Override
  public Box outputRange() {
    return space;
  }

  /**
   * Python's bounds are mostly float32, so the same environment in Java agrees only that far. A
   * policy's real numbers are rounded for a box of integers.
   */
  @Override
  public boolean fits(Space other) {
    return other instanceof Box box
        && box.size() == size()
        && IntStream.range(0, size())
            .allMatch(
                i ->
                    (float) box.low(i) == (float) space.low(i)
                        && (float) box.high(i) == (float) space.high(i));
  }

  @Override
  public void decode(double[] outputs, int from, double[] action, int at) {
    for (int i = 0; i < size(); i++) {
      action[at + i] = nearest(outputs[from + i], i);
    }
  }

  @Override
  public double[] encode(double[] action) {
    return action;
  }

  @Override
  public void settle(float[][] outputs, int lanes) {
    for (int i = 0; i < size(); i++) {
      float[] row = outputs[i];
      float low = (float) space.low(i);
      float high = (float) space.high(i);
      for (int l = 0; l < lanes; l++) {
        row[l] = Math.max(low, Math.min(high, row[l]));
      }
      for (int l = 0; l < lanes && space.isInteger(); l++) {
        row[l] = (float) Math.rint(row[l]);
      }
    }
  }

  private double nearest(double value, int i) {
    // Adding 0 turns the -0.0 of a small negative number into 0.
    return space.isInteger() ? Math.rint(clip(value, i)) + 0.0 : clip(value, i);
  }

  private double clip(double value, int i) {
    return value < space.low(i) ? space.low(i) : value > space.high(i) ? space.high(i) : value;
  }

  @Override
  public double[] randomOutputs(Random random) {
    double[] action = new double[size()];
    for (int i = 0; i < action.length; i++) {
      double width = space.high(i) - space.low(i);
      action[i] =
          width < WIDEST_DRAW
              ? space.low(i) + width * random.nextDouble()
              : clip(2 * random.nextDouble() - 1, i);
    }
    return action;
  }

  @Override
  public double[] probe(SplittableRandom random) {
    double[] action = new double[size()];
    for (int i = 0; i < action.length; i++) {
      double width = space.high(i) - space.low(i);
      // Policies often saturate, so a share of the draws lands on each bound.
      double draw =
          width < Float.MAX_VALUE
              ? space.low(i) + width * random.nextDouble(-0.1, 1.1)
              : random.nextGaussian();
      action[i] = nearest(draw, i);
    }
    return action;
  }

  @Override
  public boolean isWellFormed(double[] action) {
    return action.length == size();
  }

  @Override
  public @Nullable String fault(double[] action) {
    for (int i = 0; i < action.length; i++) {
      // A rig that computes in float32 clips to the bounds as that rounds them.
      if ((float) action[i] != (float) clip(action[i], i)) {
        return "%s is outside the bounds, %s to %s. Tell the action after clipping it"
            .formatted(action[i], space.low(i), space.high(i));
      } else if (space.isInteger() && action[i] != Math.rint(action[i])) {
        return action[i] + " is not a whole number. Tell the action after rounding it";
      }
    }
    return null;
  }

  @Override
  public boolean hasEffort() {
    return true;
  }

  /** The squared norm. */
  @Override
  public double effort(double[] action, int at) {
    double sum = 0;
    for (int i = at; i < at + size(); i++) {
      sum += action[i] * action[i];
    }
    return sum;
  }

  @Override
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode low = json.putArray("low");
    ArrayNode high = json.putArray("high");
    for (int i = 0; i < size(); i++) {
      low.add(space.low(i));
      high.add(space.high(i));
    }
    return space.isInteger() ? json.put("integer", true) : json;
  }

  private static Box read(Node node) {
    Box box =
        Box.of(
            bounds(node.get("low"), Double.NEGATIVE_INFINITY),
            bounds(node.get("high"), Double.POSITIVE_INFINITY));
    if (box.size() == 0) {
      throw node.error("the lists are empty; give a bound, or null, for each number");
    }
    return node.has("integer") && node.get("integer").bool() ? box.integers() : box;
  }

  /** No bound is null, TOML's inf, or the text in which JSON stores an infinity. */
  private static double[] bounds(Node list, double none) {
    double[] bounds = new double[list.items().size()];
    int i = 0;
    for (Node item : list.items()) {
      boolean isNone =
          item.kind() == Node.Kind.NULL
              || (item.kind() == Node.Kind.STRING
                  ? item.string().equals(Double.toString(none))
                  : item.number() == none);
      bounds[i++] = isNone ? none : item.finite();
    }
    return bounds;
  }
}
