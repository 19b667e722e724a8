package org.covertune.train.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collections;
import java.util.List;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.env.action.Actions;
import org.covertune.format.Text;
import org.covertune.numerics.Magnitude;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Tally;
import org.covertune.train.episode.UnknownSignalException;
import org.covertune.train.store.Task;

/**
 * Checks what a user tells of an episode against the task, whether it comes from Java or as a line.
 * Each error names the place, the field of the line, and the mend.
 */
public final class EpisodeCheck {
  private static final String AS_FAILED = "Tell an episode that went wrong as failed";

  private static final int LONGEST_REASON = 10_000;

  private final Task task;
  private final String place;
  private final int number;

  /** The number is {@link Request#UNNUMBERED} for the steps of another controller. */
  public EpisodeCheck(Task task, String place, int number) {
    this.task = task;
    this.place = place;
    this.number = number;
  }

  public Outcome failed(String reason) {
    String kept = reason.substring(0, Math.min(reason.length(), LONGEST_REASON));
    // As it will be read back, so that the same failure twice is seen to be the same.
    return Outcome.failed(new String(kept.getBytes(UTF_8), UTF_8), 0).withNumber(number);
  }

  public Outcome totals(double episodeReturn, double[] measures) {
    requireUsable("return", episodeReturn);
    List<Cost> costs = task.goal().costs();
    if (measures.length != costs.size()) {
      throw error(
          "measures",
          "has %s numbers, but the task has %s constraints%s. Give one for each, in this order: %s"
              .formatted(
                  measures.length,
                  task.limits().size(),
                  task.goal().cost() == null ? "" : " and a cost",
                  costs.stream().map(cost -> Text.shorten(cost.name())).toList()));
    }
    requireUsable("measures", measures);
    return Outcome.of(episodeReturn, measures, 0).withNumber(number);
  }

  public Outcome steps(Episode episode) {
    if (episode.failure().isPresent()) {
      if (number == Request.UNNUMBERED) {
        throw error("failed", "a log cannot fail. Tell its steps up to the failure");
      }
      return failed(episode.failure().get());
    }
    requireLength(episode.steps().size());
    Signals signals = task.signals().sized(episode.start().length, episode.action(0).length);
    Tally tally = new Tally(signals, task.goal());
    tally.start(observation(signals, 0, episode.start()), true);
    for (Step step : episode.steps()) {
      int t = tally.length();
      observation(signals, t + 1, step.observation());
      requireUsable("rewards[" + t + "]", step.reward());
      if (step.rewardSize() > 1 && task.goal().objective() == null) {
        throw error(
            "rewards[" + t + "]",
            "is a vector, but the task has no objective, such as reward[0]. Tell one number");
      }
      step.info().forEach((key, value) -> requireUsable("signals." + key + "[" + t + "]", value));
      try {
        tally.add(action(signals.actions(), t, episode.action(t)), step);
      } catch (UnknownSignalException e) {
        throw error(
            "signals",
            e.getMessage()
                + ", in the task of a new run. To go on with this one, which limits the latter, tell your number under another name");
      }
    }
    Outcome outcome = tally.finish("");
    if (outcome.absence() != null) {
      throw error(
          "signals",
          "the task needs %s, which no step has. Give its value at each step. This episode has: %s"
              .formatted(
                  Text.quote(Collections.min(outcome.absence().signals())),
                  Text.shorten(signals.known(outcome.absence().infoKeys()))));
    } else if (outcome.isFailed()) {
      throw new IllegalArgumentException(place + ": " + outcome.failure() + ". " + AS_FAILED);
    }
    return outcome.withNumber(number);
  }

  private void requireLength(int steps) {
    if (steps == 0) {
      throw error("actions", "the episode has no step. " + AS_FAILED);
    } else if (task.maxSteps() > 0 && steps > task.maxSteps() && number != Request.UNNUMBERED) {
      throw error(
          "actions",
          "the episode has %s steps, but the task's maxSteps is %s. End each episode there"
              .formatted(steps, task.maxSteps()));
    }
  }

  /** A sensor may stray past its nominal range, so the bounds are not checked. */
  private double[] observation(Signals signals, int step, double[] values) {
    return row("observations[" + step + "]", values, signals.observations(), "an observation");
  }

  private double[] action(Actions actions, int step, double[] values) {
    String field = "actions[" + step + "]";
    String fault = actions.fault(row(field, values, actions.size(), "an action"));
    if (fault != null) {
      throw error(field, fault);
    }
    return values;
  }

  private double[] row(String field, double[] values, int size, String what) {
    if (values.length != size) {
      throw error(
          field,
          "has %s numbers, but %s of this task has %s. Give one for each"
              .formatted(values.length, what, size));
    }
    requireUsable(field, values);
    return values;
  }

  private void requireUsable(String field, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!Magnitude.isUsable(values[i])) {
        requireUsable(field + "[" + i + "]", values[i]);
      }
    }
  }

  private void requireUsable(String field, double value) {
    if (!Magnitude.isUsable(value)) {
      throw error(field, value + " is not a number from -1e100 to 1e100. " + AS_FAILED);
    }
  }

  private IllegalArgumentException error(String field, String message) {
    return error(place, field, message);
  }

  static IllegalArgumentException error(String place, String field, String message) {
    return new IllegalArgumentException(place + ", at " + Text.quote(field) + ": " + message);
  }
}
