package org.covertune.train.store;

import java.util.List;
import org.covertune.study.file.Lease;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.jspecify.annotations.Nullable;

/** One fact of a run. The record is these in order, and nothing in it is ever changed. */
@SuppressWarnings("ArrayRecordComponent") // Internal, and nobody changes the arrays.
public sealed interface Event {
  /**
   * The budget was set.
   *
   * @param leastRound a remainder below this stays unspent
   */
  record Budget(int episodes, int leastRound) implements Event {}

  /** Who asked for a round. */
  enum Asker {
    /** The session, to measure the scale of the observations. */
    SCALING,
    /** A search that began here, from the best policy and the evaluations so far. */
    NEW_SEARCH,
    /** The search that asked for the round before. */
    SAME_SEARCH,
    /** The session, to compare the search's best policy with the run's baseline. */
    COMPARISON;

    public boolean isSearch() {
      return this == NEW_SEARCH || this == SAME_SEARCH;
    }
  }

  /**
   * A round was asked for. Its episodes take the next numbers.
   *
   * @param remaining what was left of the budget
   * @param stepBytes the most bytes of steps that are stored of each of its episodes
   */
  record Round(Asker asker, int remaining, long stepBytes, List<Request> requests)
      implements Event {}

  /** Episodes were handed out or given back. */
  record Leased(List<Integer> numbers, Lease lease) implements Event {}

  /**
   * An episode was told.
   *
   * @param outcome without its steps
   * @param violation its largest excess over a limit, and at least 0
   * @param steps null if none were told
   */
  record Told(Outcome outcome, double violation, @Nullable StoredSteps steps) implements Event {}

  /**
   * Where an episode's steps are.
   *
   * @param position {@link #DROPPED} if they were past the cap
   * @param digest tells the same steps from others
   */
  record StoredSteps(int position, int bytes, long digest) {
    public static final int DROPPED = -1;
  }

  /**
   * The observations were measured, which fixes the policy's scaling.
   *
   * @param longest the steps of the longest of those episodes
   */
  record Scaled(double[] means, double[] deviations, int longest) implements Event {}

  /**
   * A policy was fitted to the logs, to start from.
   *
   * @param explained the share of the variance of the logs' actions that it explains
   * @param logs how many it was fitted to
   */
  record Imitated(double[] parameters, double explained, int logs) implements Event {}

  /** The search of a front has chosen these policies. */
  record Chosen(List<TradeOff> front) implements Event {}

  /**
   * From now on the run returns this policy, whatever its search prefers.
   *
   * @param policy null to follow the search again
   */
  record Held(@Nullable Recommendation policy) implements Event {}

  /** Once the budget is spent, each of the run's policies gets so many episodes more. */
  record ValidationSize(int episodes) implements Event {}

  /** Episodes were asked for to validate policies. They take the next numbers. */
  record Validating(List<Request> requests) implements Event {}

  /**
   * Every episode so far is told and has been learned from.
   *
   * @param evaluations how many the run has by now
   * @param best null if there is no new word on it
   */
  record Closed(int evaluations, @Nullable Recommendation best) implements Event {}

  /**
   * Episodes of a run of format version 1, which kept no asks. They take the next numbers.
   *
   * @param unrecorded how many come first of which it kept no outcome either
   */
  record Unasked(int unrecorded, List<Outcome> outcomes) implements Event {}
}
