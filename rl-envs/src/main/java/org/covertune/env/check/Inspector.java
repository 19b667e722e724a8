package org.covertune.env.check;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.covertune.env.Box;
import org.covertune.env.Space;
import org.covertune.env.Step;

/** Inspects the values of episodes as they run, and keeps the first problem of each kind. */
final class Inspector {
  private static final String ENDLESS = "endless";

  private final Space observationSpace;
  private final Space actionSpace;
  private final Box bounds;
  private final Map<String, String> problems = new LinkedHashMap<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private final Map<String, DoubleSummaryStatistics> signals = new TreeMap<>();
  private final List<Integer> lengths = new ArrayList<>();
  private long seed;
  private int steps;
  private long allSteps;

  Inspector(Space observationSpace, Space actionSpace) {
    this.observationSpace = observationSpace;
    this.actionSpace = actionSpace;
    bounds = observationSpace.flatBounds();
  }

  void problem(String kind, String text) {
    problems.putIfAbsent(kind, text);
  }

  void note(String text) {
    notes.add(text);
  }

  boolean hasEndlessEpisode() {
    return problems.containsKey(ENDLESS);
  }

  void start(long seed, double[] observation) {
    this.seed = seed;
    steps = 0;
    inspect(observation);
  }

  void step(Step step) {
    steps++;
    allSteps++;
    inspect(step.observation());
    requireFinite("reward", "The reward", step.reward());
    if (step.rewardSize() > 1) {
      note("The reward is a vector, so train with an objective, such as --objective 'reward[0]'.");
    }
    new TreeMap<>(step.info())
        .forEach(
            (name, value) -> {
              requireFinite("signal " + name, "The signal '" + name + "'", value);
              signals.computeIfAbsent(name, unused -> new DoubleSummaryStatistics()).accept(value);
            });
  }

  void end(boolean ended) {
    lengths.add(steps);
    if (!ended) {
      problem(
          ENDLESS,
          "The episode of seed %s did not end within %s steps. Return truncated at a time limit, or add --env-arg max_episode_steps=N."
              .formatted(seed, steps));
    }
  }

  private void inspect(double[] observation) {
    if (observation.length != bounds.size()) {
      problem(
          "size",
          "The observation has %s numbers %s, but its space flattens to %s."
              .formatted(observation.length, when(), bounds.size()));
      return;
    }
    for (int i = 0; i < observation.length; i++) {
      double value = observation[i];
      if (!Double.isFinite(value)) {
        requireFinite("observation", "obs[" + i + "]", value);
      } else if ((float) value < (float) bounds.low(i) || (float) value > (float) bounds.high(i)) {
        // Spaces are mostly float32 even where values are not, so rounding alone is no problem.
        problem(
            "outside",
            "obs[%s] is %s %s, outside its space [%s, %s]. Widen the space or clip the value: policies scale observations by these bounds."
                .formatted(
                    i, (float) value, when(), (float) bounds.low(i), (float) bounds.high(i)));
      }
    }
  }

  private void requireFinite(String kind, String what, double value) {
    if (!Double.isFinite(value)) {
      problem(
          "not finite: " + kind,
          "%s is %s %s. Training can use only finite numbers.".formatted(what, value, when()));
    }
  }

  private String when() {
    return (steps == 0 ? "at the reset" : "at step " + steps) + " of seed " + seed;
  }

  EnvReport report() {
    List<EnvReport.Signal> found = new ArrayList<>();
    List<String> allNotes = new ArrayList<>(notes);
    signals.forEach(
        (name, values) -> {
          found.add(
              new EnvReport.Signal(name, values.getMin(), values.getMax(), values.getCount()));
          if (values.getCount() < allSteps) {
            allNotes.add(
                "The signal '%s' came with only %s of %s steps."
                    .formatted(name, values.getCount(), allSteps));
          }
        });
    return new EnvReport(
        observationSpace, actionSpace, lengths, found, List.copyOf(problems.values()), allNotes);
  }
}
