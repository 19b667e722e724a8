package org.covertune.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.covertune.env.Step;
import org.covertune.train.EpisodeConstraint.Measure;
import org.covertune.train.EpisodeOutcome.Absence;
import org.jspecify.annotations.Nullable;

/** Adds up the steps of one episode after another. It allocates a step only while it records. */
final class Tally {
  private final Signals signals;
  private final List<Measure> measures;
  private final Meter[] meters;
  private final boolean hasFunction;
  private final Set<String> infoKeys = new HashSet<>();
  private final List<double[]> actions = new ArrayList<>();
  private final List<Step> steps = new ArrayList<>();
  private boolean recording;
  private double episodeReturn;
  private int length;

  Tally(Signals signals, List<EpisodeConstraint> constraints) {
    this.signals = signals;
    measures = constraints.stream().map(EpisodeConstraint::measure).toList();
    meters =
        measures.stream()
            .filter(measure -> measure.function == null)
            .map(Meter::new)
            .toArray(Meter[]::new);
    hasFunction = meters.length < measures.size();
  }

  /** Beyond this size a simulation has diverged, and slopes and squares would overflow. */
  static boolean isUsable(double value) {
    return Math.abs(value) <= 1e100;
  }

  void start(boolean recorded) {
    recording = recorded || hasFunction;
    episodeReturn = 0;
    length = 0;
    infoKeys.clear();
    actions.clear();
    steps.clear();
    for (Meter meter : meters) {
      meter.count = 0;
    }
  }

  boolean needsObservations() {
    return recording || Arrays.stream(meters).anyMatch(meter -> meter.component >= 0);
  }

  int length() {
    return length;
  }

  void add(double[] action, Step step) {
    episodeReturn += step.reward();
    length++;
    for (Meter meter : meters) {
      meter.add(action, step);
    }
    if (recording) {
      actions.add(action.clone());
      steps.add(step);
    }
  }

  EpisodeOutcome fail(String reason) {
    return new EpisodeOutcome(Double.NaN, new double[0], length, reason, null, null);
  }

  EpisodeOutcome finish(double[] start, EpisodeRequest request) {
    Trajectory trajectory = recording ? new Trajectory(signals, start, actions, steps) : null;
    String failure = isUsable(episodeReturn) ? null : "the return is " + episodeReturn;
    Set<String> absent = new HashSet<>();
    double[] values = new double[measures.size()];
    for (int k = 0, m = 0; k < values.length; k++) {
      Measure measure = measures.get(k);
      if (measure.function != null) {
        values[k] = measure.function.apply(Objects.requireNonNull(trajectory));
      } else {
        Meter meter = meters[m++];
        values[k] = meter.aggregate.finish(meter.soFar, meter.count);
        if (meter.count == 0) {
          absent.add(measure.signal);
        }
      }
      if (failure == null && !isUsable(values[k])) {
        failure =
            absent.contains(measure.signal)
                ? "no step reported " + measure.signal
                : measure.name + " is " + values[k];
      }
    }
    return new EpisodeOutcome(
        episodeReturn,
        values,
        length,
        failure == null ? null : failure + " in the episode of seed " + request.seed(),
        request.recorded() && failure == null ? trajectory : null,
        absent.isEmpty() ? null : new Absence(absent, Set.copyOf(infoKeys)));
  }

  /** The running aggregate of one signal. */
  private final class Meter {
    private final Aggregate aggregate;
    private final int component;
    private final @Nullable String key;
    private double soFar;
    private int count;

    Meter(Measure measure) {
      aggregate = Objects.requireNonNull(measure.aggregate);
      component = signals.component(measure.signal);
      // Interned, the key is found by reference among an environment's literals.
      key = component >= 0 || signals.isEffort(measure.signal) ? null : measure.signal.intern();
    }

    void add(double[] action, Step step) {
      if (key == null) {
        add(component >= 0 ? step.observation(component) : Signals.effort(action));
        return;
      }
      Double value = step.info().get(key);
      if (value != null) {
        add(value);
      } else if (count == 0) {
        infoKeys.addAll(step.info().keySet());
      }
    }

    private void add(double value) {
      soFar = count++ == 0 ? value : aggregate.fold(soFar, value);
    }
  }
}
