package org.covertune.train;

import java.io.Serializable;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one episode gave. Immutable. */
public final class EpisodeOutcome implements Serializable {
  private static final long serialVersionUID = 1;

  private final double episodeReturn;
  private final double[] measures;
  private final int steps;
  private final @Nullable String failure;
  private final @Nullable Trajectory trajectory;
  private final @Nullable Absence absence;

  /** The constrained signals that no step reported, and the keys that the steps had. */
  record Absence(Set<String> signals, Set<String> infoKeys) implements Serializable {}

  EpisodeOutcome(
      double episodeReturn,
      double[] measures,
      int steps,
      @Nullable String failure,
      @Nullable Trajectory trajectory,
      @Nullable Absence absence) {
    this.episodeReturn = failure == null ? episodeReturn : Double.NaN;
    this.measures = measures;
    this.steps = steps;
    this.failure = failure;
    this.trajectory = trajectory;
    this.absence = absence;
  }

  /** The sum of the rewards; NaN if the episode failed. */
  public double episodeReturn() {
    return episodeReturn;
  }

  /** The number that the job's constraint of this index limits; NaN if the episode failed. */
  public double measure(int constraint) {
    return failure == null ? measures[constraint] : Double.NaN;
  }

  /** The number of steps that were taken. */
  public int steps() {
    return steps;
  }

  /** Why the episode has no result, such as a reward that is NaN. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** The whole episode, if the request asked for it and the episode did not fail. */
  public Optional<Trajectory> trajectory() {
    return Optional.ofNullable(trajectory);
  }

  Optional<Absence> absence() {
    return Optional.ofNullable(absence);
  }
}
