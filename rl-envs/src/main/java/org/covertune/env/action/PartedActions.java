package org.covertune.env.action;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Dict;
import org.covertune.env.Space;
import org.covertune.env.Tuple;
import org.covertune.format.syntax.Node;
import org.jspecify.annotations.Nullable;

/** The actions of a tuple or a dict: each part takes its outputs and gives its numbers in turn. */
final class PartedActions implements Actions {
  static final ActionKinds.Kind<Space> KIND =
      new ActionKinds.Kind<>(
          Space.class,
          PartedActions::new,
          List.of("parts", "keys"),
          PartedActions::read,
          "{\"parts\": [...]} with several of these");

  private static final long serialVersionUID = 1;

  private final Space space;
  private final Actions[] parts;

  /** Where each part's outputs begin, and last how many there are. */
  private final int[] firstOutputs;

  /** The same for the numbers of an action. */
  private final int[] firstNumbers;

  private PartedActions(Space space) {
    this.space = space;
    parts = parts(space).stream().map(ActionKinds::of).toArray(Actions[]::new);
    if (parts.length == 0) {
      throw new IllegalArgumentException("An action needs at least one part, but is " + space);
    }
    firstOutputs = new int[parts.length + 1];
    firstNumbers = new int[parts.length + 1];
    for (int p = 0; p < parts.length; p++) {
      firstOutputs[p + 1] = Math.addExact(firstOutputs[p], parts[p].outputs());
      firstNumbers[p + 1] = firstNumbers[p] + parts[p].size();
    }
  }

  /** None unless it is a tuple or a dict. */
  static List<Space> parts(Space space) {
    if (space instanceof Dict dict) {
      return dict.parts();
    }
    return space instanceof Tuple tuple ? tuple.parts() : List.of();
  }

  @Override
  public Space space() {
    return space;
  }

  @Override
  public int outputs() {
    return firstOutputs[parts.length];
  }

  @Override
  public int size() {
    return firstNumbers[parts.length];
  }

  @Override
  public List<Slot> slots() {
    return IntStream.range(0, parts.length)
        .boxed()
        .flatMap(p -> parts[p].slots().stream().map(slot -> slot.within(name(p), firstOutputs[p])))
        .toList();
  }

  private String name(int part) {
    return space instanceof Dict dict ? dict.keys().get(part) : Integer.toString(part);
  }

  @Override
  public Box outputRange() {
    return new Tuple(Arrays.stream(parts).<Space>map(Actions::outputRange).toList()).flatBounds();
  }

  @Override
  public boolean isRedundant(int output) {
    int found = Arrays.binarySearch(firstOutputs, output);
    int part = found >= 0 ? found : -found - 2;
    return parts[part].isRedundant(output - firstOutputs[part]);
  }

  /** Two dicts must agree on their keys, or a number would go to another actuator. */
  @Override
  public boolean fits(Space other) {
    List<Space> others = parts(other);
    return others.size() == parts.length
        && !(space instanceof Dict own
            && other instanceof Dict dict
            && !own.keys().equals(dict.keys()))
        && IntStream.range(0, parts.length).allMatch(p -> parts[p].fits(others.get(p)));
  }

  @Override
  public void decode(double[] outputs, int from, double[] action, int at) {
    for (int p = 0; p < parts.length; p++) {
      parts[p].decode(outputs, from + firstOutputs[p], action, at + firstNumbers[p]);
    }
  }

  @Override
  public double[] encode(double[] action) {
    return joined(p -> parts[p].encode(numbers(action, p)));
  }

  @Override
  public void settle(float[][] outputs, int lanes) {
    for (int p = 0; p < parts.length; p++) {
      parts[p].settle(Arrays.copyOfRange(outputs, firstOutputs[p], firstOutputs[p + 1]), lanes);
    }
  }

  @Override
  public double[] randomOutputs(Random random) {
    return joined(p -> parts[p].randomOutputs(random));
  }

  @Override
  public double[] probe(SplittableRandom random) {
    return joined(p -> parts[p].probe(random));
  }

  @Override
  public boolean isWellFormed(double[] action) {
    return action.length == size()
        && IntStream.range(0, parts.length)
            .allMatch(p -> parts[p].isWellFormed(numbers(action, p)));
  }

  @Override
  public @Nullable String fault(double[] action) {
    return IntStream.range(0, parts.length)
        .mapToObj(p -> parts[p].fault(numbers(action, p)))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  @Override
  public boolean hasEffort() {
    return Arrays.stream(parts).anyMatch(Actions::hasEffort);
  }

  @Override
  public double effort(double[] action, int at) {
    double sum = 0;
    for (int p = 0; p < parts.length; p++) {
      sum += parts[p].effort(action, at + firstNumbers[p]);
    }
    return sum;
  }

  @Override
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    if (space instanceof Dict dict) {
      dict.keys().forEach(json.putArray("keys")::add);
    }
    Arrays.stream(parts).map(Actions::toJson).forEach(json.putArray("parts")::add);
    return json;
  }

  private static Space read(Node node) {
    List<Space> parts = node.get("parts").items().stream().map(ActionKinds::read).toList();
    if (parts.isEmpty()) {
      throw node.error("the list of parts is empty; give at least one");
    }
    return node.has("keys")
        ? new Dict(node.items("keys").stream().map(Node::string).toList(), parts)
        : new Tuple(parts);
  }

  private double[] numbers(double[] action, int part) {
    return Arrays.copyOfRange(action, firstNumbers[part], firstNumbers[part + 1]);
  }

  private double[] joined(IntFunction<double[]> ofPart) {
    return IntStream.range(0, parts.length)
        .mapToObj(ofPart)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PartedActions parted && space.equals(parted.space);
  }

  @Override
  public int hashCode() {
    return space.hashCode();
  }
}
