package org.covertune.env.action;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.covertune.env.Discrete;
import org.covertune.format.syntax.Node;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/** One of several choices: the outputs are a score a choice, and the first largest wins. */
record DiscreteActions(Discrete space) implements Actions {
  static final ActionKinds.Kind<Discrete> KIND =
      new ActionKinds.Kind<>(
          Discrete.class,
          DiscreteActions::new,
          List.of("choices", "n", "start"),
          DiscreteActions::read,
          "{\"choices\": 3}");

  private static final int MOST_CHOICES = 1_000_000;

  @Override
  public int outputs() {
    return space.n();
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public List<Slot> slots() {
    return List.of(new Slot("", Slot.Type.CHOICE, 0, space.start(), space.start() + space.n() - 1));
  }

  /** Of two scores only the difference matters. */
  @Override
  public boolean isRedundant(int output) {
    return space.n() == 2 && output == 0;
  }

  @Override
  public void decode(double[] outputs, int from, double[] action, int at) {
    int best = 0;
    for (int i = 0; i < space.n(); i++) {
      if (Double.isNaN(outputs[from + i])) {
        action[at] = Double.NaN;
        return;
      }
      best = outputs[from + i] > outputs[from + best] ? i : best;
    }
    action[at] = space.start() + best;
  }

  @Override
  public double[] encode(double[] action) {
    return space.flatten(action[0]);
  }

  @Override
  public void settle(float[][] outputs, int lanes) {
    for (int l = 0; l < lanes; l++) {
      int best = 0;
      float largest = outputs[0][l];
      for (int i = 0; i < space.n(); i++) {
        float score = outputs[i][l];
        best = score > largest ? i : best;
        largest = Math.max(largest, score);
        outputs[i][l] = 0;
      }
      outputs[best][l] = 1;
    }
  }

  @Override
  public double[] randomOutputs(Random random) {
    double[] scores = new double[space.n()];
    scores[random.nextInt(space.n())] = 1;
    return scores;
  }

  @Override
  public double[] probe(SplittableRandom random) {
    return new double[] {space.start() + random.nextInt(space.n())};
  }

  @Override
  public @Nullable String fault(double[] action) {
    return space.contains(action[0])
        ? null
        : "%s is not a choice. Tell a whole number from %s to %s"
            .formatted(Vectors.format(action[0]), space.start(), space.start() + space.n() - 1);
  }

  @Override
  public ObjectNode toJson() {
    return JsonNodeFactory.instance.objectNode().put("n", space.n()).put("start", space.start());
  }

  /** A task file says "choices" where a policy's file has Gymnasium's "n". */
  private static Discrete read(Node node) {
    boolean stored = node.has("n") && !node.has("choices");
    long choices = node.get(stored ? "n" : "choices").wholeNumber(1, MOST_CHOICES);
    long start =
        node.has("start")
            ? node.get("start").wholeNumber(Integer.MIN_VALUE, Integer.MAX_VALUE - choices)
            : 0;
    return new Discrete((int) choices, (int) start);
  }
}
