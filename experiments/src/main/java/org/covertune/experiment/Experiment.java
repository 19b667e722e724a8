package org.covertune.experiment;

import java.util.List;
import java.util.function.Consumer;

/** One of the paper's experiments. */
public interface Experiment {
  /** Its name on the command line and in file names. */
  String name();

  /** Runs it, and hands over each line of its table as soon as that is known. */
  Findings run(Consumer<String> lines);

  /**
   * The experiment of this name, or every one for "all".
   *
   * @param seeds how many training runs each mountain-car row has
   * @throws IllegalArgumentException if there is no such name
   */
  static List<Experiment> named(String name, int seeds) {
    List<Experiment> all =
        List.of(
            new MountainCarExperiment(seeds),
            new ExamplesExperiment(),
            new BenchmarksExperiment(),
            new InfeasibleExperiment(),
            new ScalabilityExperiment());
    List<Experiment> chosen =
        all.stream().filter(it -> name.equals("all") || it.name().equals(name)).toList();
    if (chosen.isEmpty()) {
      String names = String.join(", ", all.stream().map(Experiment::name).toList());
      throw new IllegalArgumentException(
          "there is no experiment '" + name + "'; choose " + names + " or all");
    }
    return chosen;
  }
}
