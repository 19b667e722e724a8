package org.covertune.env;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What the numbers of a flattened observation and of an action are called. A list may be empty. */
public record Names(List<String> observations, List<String> actions) {
  public static final Names NONE = new Names(List.of(), List.of());

  public Names {
    observations = List.copyOf(observations);
    actions = List.copyOf(actions);
  }

  /** Those that the keys of a {@link Dict} give. */
  public static Names of(Space observations, Space actions) {
    return new Names(
        observations instanceof Dict ? paths(observations, "", true) : List.of(),
        actions instanceof Dict ? paths(actions, "", false) : List.of());
  }

  /** A choice is one number in an action, and in an observation one for each of its values. */
  private static List<String> paths(Space space, String path, boolean isObserved) {
    List<String> paths = new ArrayList<>();
    if (space instanceof Dict dict) {
      for (int i = 0; i < dict.parts().size(); i++) {
        String key = (path.isEmpty() ? "" : path + ".") + dict.keys().get(i);
        paths.addAll(paths(dict.parts().get(i), key, isObserved));
      }
    } else if (space instanceof Tuple tuple) {
      for (int i = 0; i < tuple.parts().size(); i++) {
        paths.addAll(paths(tuple.parts().get(i), path + "[" + i + "]", isObserved));
      }
    } else {
      int size = space instanceof Discrete && !isObserved ? 1 : space.flatSize();
      IntStream.range(0, size).forEach(i -> paths.add(size == 1 ? path : path + "[" + i + "]"));
    }
    return paths;
  }

  /** Returns these, with the other's in place of each list that is empty. */
  public Names or(Names other) {
    return new Names(
        observations.isEmpty() ? other.observations : observations,
        actions.isEmpty() ? other.actions : actions);
  }

  public String observation(int index) {
    return index < observations.size() ? observations.get(index) : "obs[" + index + "]";
  }

  public String action(int index) {
    return index < actions.size() ? actions.get(index) : "action[" + index + "]";
  }
}
