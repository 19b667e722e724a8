package org.covertune.env.action;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.covertune.env.Space;
import org.covertune.format.syntax.Node;

/** The kinds of action that a policy can take. */
public final class ActionKinds {
  /** The last takes every other space. */
  private static final List<Kind<?>> KINDS =
      List.of(BoxActions.KIND, DiscreteActions.KIND, PartedActions.KIND);

  private ActionKinds() {}

  /**
   * How the actions of one class of space are made.
   *
   * @param keys those of its stored form, which no other kind has
   * @param example its stored form, for messages
   */
  record Kind<S extends Space>(
      Class<S> type,
      Function<S, Actions> actions,
      List<String> keys,
      Function<Node, S> reader,
      String example) {
    Actions of(Space space) {
      return actions.apply(type.cast(space));
    }
  }

  /**
   * Returns the actions of a space.
   *
   * @throws IllegalArgumentException if it has a tuple or a dict without parts
   */
  public static Actions of(Space space) {
    return KINDS.stream()
        .filter(kind -> kind.type().isInstance(space))
        .findFirst()
        .orElseThrow()
        .of(space);
  }

  /** Reads a space from a task file or a policy's file. */
  public static Space read(Node node) {
    node.allow(KINDS.stream().flatMap(kind -> kind.keys().stream()).toList());
    for (Kind<?> kind : KINDS) {
      if (kind.keys().stream().anyMatch(node::has)) {
        return node.allow(kind.keys()).check(() -> kind.reader().apply(node));
      }
    }
    throw node.error(
        "give " + KINDS.stream().map(Kind::example).collect(Collectors.joining(" or ")));
  }
}
