package org.covertune.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;

/** The sections on a policy's validation episodes. */
final class EpisodeSections {
  private static final int BINS = 20;

  private EpisodeSections() {}

  /** The spread of the returns, among which NaN is a failed episode. */
  static void validation(Page page, double[] returns, long firstSeed, double mean) {
    double[] seeds = IntStream.range(0, returns.length).mapToDouble(i -> firstSeed + i).toArray();
    double[] failed =
        DoubleStream.of(returns).map(it -> Double.isNaN(it) ? 0 : Double.NaN).toArray();
    Chart each =
        new Chart("Return of each start", "episode", "return")
            .countX()
            .add("Return", Mark.DOTS, Tone.BLUE, seeds, returns)
            .add("Failed", Mark.TICKS, Tone.INK, seeds, failed)
            .yRule("mean", Tone.GREEN, mean);
    page.section(
        "Validation",
        List.of(
            histogram(new Chart("Spread of returns", "return", "episodes"), returns)
                .xRule("mean", Tone.GREEN, mean),
            each));
  }

  /** The car on its hill, if the environment is one of the mountain-car tasks. */
  static void replay(Page page, RunFile episode, String environment) {
    double goal =
        switch (environment) {
          case "mountain-car", "gym:MountainCarContinuous-v0" -> 0.45;
          case "mountain-car-discrete", "gym:MountainCar-v0" -> 0.5;
          default -> Double.NaN;
        };
    if (Double.isNaN(goal) || episode.size("/observations") == 0) {
      return;
    }
    DoubleStream positions =
        IntStream.range(0, episode.size("/observations"))
            .mapToDouble(step -> episode.number("/observations/" + step + "/0"));
    page.heading("Replay")
        .replay(
            DoubleStream.concat(DoubleStream.of(episode.number("/start/0")), positions).toArray(),
            goal);
  }

  /** Each reward, signal, action and observation against time. */
  static void steps(Page page, RunFile episode) {
    List<Chart> charts = new ArrayList<>();
    double[][] observations = episode.columns("/observations");
    double[][] actions = episode.columns("/actions");
    charts.add(overTime("reward", Mark.LINE, Tone.GREEN, episode.numbers("/rewards")));
    episode
        .named("/signals")
        .forEach((name, values) -> charts.add(overTime(name, Mark.LINE, Tone.VIOLET, values)));
    for (int i = 0; i < actions.length; i++) {
      charts.add(overTime("action[" + i + "]", Mark.STEPS, Tone.AMBER, actions[i]));
    }
    for (int i = 0; i < observations.length; i++) {
      charts.add(overTime("obs[" + i + "]", Mark.LINE, Tone.BLUE, observations[i]));
    }
    page.section("One episode (seed " + episode.count("/seed") + ")", charts);
  }

  private static Chart overTime(String name, Mark mark, Tone tone, double[] values) {
    double[] steps = IntStream.rangeClosed(1, values.length).asDoubleStream().toArray();
    // A signal that some steps lack would be drawn through them as a line.
    boolean isCurve = values.length > 1 && DoubleStream.of(values).allMatch(Double::isFinite);
    return new Chart(name, "step", "")
        .countX()
        .add(name, isCurve ? mark : Mark.DOTS, tone, steps, values);
  }

  /** Adds the number of episodes with each value. */
  static Chart histogram(Chart chart, double[] values) {
    double[] finite = DoubleStream.of(values).filter(Double::isFinite).toArray();
    if (finite.length == 0) {
      return chart;
    }
    DoubleSummaryStatistics range = DoubleStream.of(finite).summaryStatistics();
    // Bins are centred on the least and the greatest value, with an empty one beyond each.
    boolean allEqual = range.getMax() == range.getMin();
    double width = allEqual ? 1 : (range.getMax() - range.getMin()) / (BINS - 1);
    int least = allEqual ? BINS / 2 : 1;
    double[] counts = new double[BINS + 2];
    for (double value : finite) {
      counts[least + (int) Math.round((value - range.getMin()) / width)]++;
    }
    double[] centers =
        IntStream.range(0, counts.length)
            .mapToDouble(i -> range.getMin() + (i - least) * width)
            .toArray();
    return chart.add("Episodes", Mark.BARS, Tone.BLUE, centers, counts);
  }
}
