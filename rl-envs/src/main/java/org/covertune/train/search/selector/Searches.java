package org.covertune.train.search.selector;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.covertune.format.Text;
import org.covertune.format.syntax.Spelling;
import org.covertune.policy.Params;
import org.covertune.policy.Policy;
import org.covertune.problem.Variable;
import org.covertune.train.episode.Origin;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.controller.ControllerEvolution;
import org.covertune.train.search.controller.ControllerSearch;
import org.covertune.train.search.covering.CoveringSearch;
import org.covertune.train.search.front.Ladder;
import org.covertune.train.search.local.LocalSearch;

/** The searches by the names that {@code --strategy} takes. */
public final class Searches {
  /** The default, which is free to become whatever does best. */
  public static final String AUTO = "auto";

  /** The paper's algorithm. */
  public static final String COVERING = "covering";

  public static final String MODEL = "model";
  public static final String CRITIC = Origin.CRITIC;
  public static final String EVOLUTION = Origin.EVOLUTION;

  /**
   * A cautious run with at most this budget takes small steps throughout, and ends in no
   * comparison.
   */
  public static final int SMALL_BUDGET = 60;

  private static final Map<String, Function<SearchTask, PolicySearch>> BY_NAME =
      new LinkedHashMap<>();

  static {
    // Only a model seeks a whole front at once.
    BY_NAME.put(
        AUTO,
        task ->
            task.goal().cost() == null
                ? new Selector(task, MODEL, CRITIC, EVOLUTION)
                : new Selector(task, MODEL));
    BY_NAME.put(COVERING, CoveringSearch::new);
    BY_NAME.put(MODEL, task -> new Selector(task, MODEL));
    BY_NAME.put(CRITIC, task -> new Selector(task, CRITIC));
    BY_NAME.put(EVOLUTION, task -> ChosenEvolution.of(task, task.earlier()));
  }

  private Searches() {}

  public static List<String> names() {
    return List.copyOf(BY_NAME.keySet());
  }

  /** Returns the name as it is registered, whatever its letter case, or throws. */
  public static String require(String name) {
    String folded = Spelling.fold(name);
    if (!BY_NAME.containsKey(folded)) {
      throw new IllegalArgumentException(
          "%s is not a strategy for episodes. Use one of %s."
              .formatted(Text.quote(name), String.join(", ", names())));
    }
    return folded;
  }

  public static PolicySearch create(String name, SearchTask task) {
    return Objects.requireNonNull(BY_NAME.get(require(name))).apply(task);
  }

  /** For a strategy other than covering, from a start. */
  public static PolicySearch cautious(String name, SearchTask task, double[] start) {
    Policy policy = Objects.requireNonNull(task.experience()).policy();
    if (name.equals(EVOLUTION) || policy.dense().isEmpty() || policy.choices().size() > 1) {
      return local(task, start);
    } else if (task.goal().cost() != null) {
      return new Selector(task, start, MODEL);
    }
    return name.equals(AUTO)
        ? new Selector(task, start, Origin.CAUTIOUS, MODEL, CRITIC)
        : new Selector(task, start, Origin.CAUTIOUS, name);
  }

  static PolicySearch local(SearchTask task, double[] start) {
    return orLadder(task, own -> new LocalSearch(own, start, true));
  }

  /** For the user's own controller, under a strategy that {@link #requireFor} accepts. */
  public static PolicySearch ofController(String name, SearchTask task) {
    return name.equals(COVERING)
        ? CoveringSearch.ofController(task)
        : orLadder(task, name.equals(EVOLUTION) ? ControllerEvolution::new : ControllerSearch::new);
  }

  private static PolicySearch orLadder(SearchTask task, Function<SearchTask, PolicySearch> search) {
    return task.goal().cost() == null ? search.apply(task) : new Ladder(task, search);
  }

  /** Refuses a strategy that cannot tune these parameters. */
  public static void requireFor(String name, Params params) {
    if (name.equals(MODEL) || name.equals(CRITIC)) {
      throw new IllegalArgumentException(
          "The strategy "
              + name
              + " trains networks. For your own controller, use auto, evolution or covering.");
    }
    for (Variable each : params.variables()) {
      if (name.equals(COVERING) && each.isDiscrete()) {
        throw new IllegalArgumentException(
            "The strategy covering needs slopes, and the parameter "
                + Text.quote(each.name())
                + " moves in steps. Use auto or evolution.");
      }
    }
  }
}
