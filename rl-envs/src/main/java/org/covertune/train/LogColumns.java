package org.covertune.train;

import java.util.List;
import org.covertune.env.Names;
import org.covertune.train.session.LogReader;
import org.jspecify.annotations.Nullable;

/**
 * Which columns of a log hold what. By default an observation and an action are in the columns of
 * the task's names, the reward in {@code reward}, and the episode in {@code episode} if there is
 * one. Immutable.
 */
public final class LogColumns {
  final LogReader.Chosen chosen;

  private LogColumns(
      List<String> observation,
      List<String> action,
      String reward,
      @Nullable String episode,
      @Nullable String time) {
    chosen = new LogReader.Chosen(new Names(observation, action), reward, episode, time);
  }

  /** Takes the columns of an observation's numbers and of an action's, in order. */
  public static LogColumns of(List<String> observation, List<String> action) {
    return new LogColumns(observation, action, "reward", null, null);
  }

  /** The column of what each row's action earned. */
  public LogColumns reward(String column) {
    return new LogColumns(
        chosen.names().observations(),
        chosen.names().actions(),
        column,
        chosen.episode(),
        chosen.time());
  }

  /** A column whose value changes where an episode begins. */
  public LogColumns episode(@Nullable String column) {
    return new LogColumns(
        chosen.names().observations(),
        chosen.names().actions(),
        chosen.reward(),
        column,
        chosen.time());
  }

  /** A column of numbers that rise evenly within an episode, so that missing rows are noticed. */
  public LogColumns time(@Nullable String column) {
    return new LogColumns(
        chosen.names().observations(),
        chosen.names().actions(),
        chosen.reward(),
        chosen.episode(),
        column);
  }
}
