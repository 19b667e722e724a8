package org.covertune.train.episode;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one episode gave. Nobody changes its array.
 *
 * @param number that of the request which it answers, once it is told to a run
 * @param episodeReturn the sum of the rewards; NaN if the episode failed
 * @param measures what each of the {@linkplain Goal#costs costs} gave; none if the episode failed
 * @param length the number of steps; 0 if only totals were told
 * @param steps if they were recorded; those of a failed episode end before the failure
 */
@SuppressWarnings("ArrayRecordComponent") // Internal.
public record Outcome(
    int number,
    double episodeReturn,
    double[] measures,
    int length,
    @Nullable String failure,
    @Nullable Steps steps,
    @Nullable Absence absence)
    implements Serializable {
  /** The limited signals that no step reported, and the keys that the steps had. */
  public record Absence(Set<String> signals, Set<String> infoKeys) implements Serializable {}

  public static Outcome of(double episodeReturn, double[] measures, int length) {
    return new Outcome(Request.UNNUMBERED, episodeReturn, measures, length, null, null, null);
  }

  public static Outcome failed(String reason, int length) {
    return new Outcome(Request.UNNUMBERED, Double.NaN, new double[0], length, reason, null, null);
  }

  public boolean isFailed() {
    return failure != null;
  }

  /** NaN if the episode failed. */
  public double measure(int limit) {
    return isFailed() ? Double.NaN : measures[limit];
  }

  public Outcome withSteps(@Nullable Steps steps) {
    return new Outcome(number, episodeReturn, measures, length, failure, steps, absence);
  }

  public Outcome withNumber(int number) {
    return new Outcome(number, episodeReturn, measures, length, failure, steps, absence);
  }

  /** Whether a run takes it as the steps of another controller. */
  public boolean isLog() {
    return number == Request.UNNUMBERED;
  }

  /** Whether the other has the same totals or the same failure. */
  public boolean hasSameTotals(Outcome other) {
    return isFailed()
        ? Objects.equals(failure, other.failure)
        : episodeReturn == other.episodeReturn && Arrays.equals(measures, other.measures);
  }
}
