package org.covertune.train;

import java.util.function.Function;
import org.covertune.env.Episode;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.session.EpisodeCheck;
import org.covertune.train.store.Task;

/** What happened in an episode. A {@link TrainingSession} checks it when it is told. Immutable. */
public final class ToldEpisode {
  private final int number;
  private final Function<EpisodeCheck, Outcome> content;

  private ToldEpisode(int number, Function<EpisodeCheck, Outcome> content) {
    this.number = number;
    this.content = content;
  }

  /** The steps of the asked episode of this number, with the actions that were really taken. */
  public static ToldEpisode steps(int number, Episode episode) {
    return new ToldEpisode(asked(number), check -> check.steps(episode));
  }

  /**
   * The totals alone.
   *
   * @param measures the number that each constraint limits, in their order, and then the cost of a
   *     front
   */
  public static ToldEpisode totals(int number, double episodeReturn, double... measures) {
    double[] copy = measures.clone();
    return new ToldEpisode(asked(number), check -> check.totals(episodeReturn, copy));
  }

  /** An episode without a result. It uses up budget, and counts against its policy. */
  public static ToldEpisode failed(int number, String reason) {
    return new ToldEpisode(asked(number), check -> check.failed(reason));
  }

  /** The steps of some other controller, which cost no budget. */
  public static ToldEpisode log(Episode episode) {
    return new ToldEpisode(Request.UNNUMBERED, check -> check.steps(episode));
  }

  private static int asked(int number) {
    if (number < 0) {
      throw new IllegalArgumentException(
          "No episode has the number " + number + ". Tell the number of an AskedEpisode");
    }
    return number;
  }

  Outcome check(Task task, int index) {
    return content.apply(new EpisodeCheck(task, place(index), number));
  }

  /** How a message names it, at this index of a list. */
  String place(int index) {
    return number == Request.UNNUMBERED ? "the log at index " + index : "episode " + number;
  }
}
