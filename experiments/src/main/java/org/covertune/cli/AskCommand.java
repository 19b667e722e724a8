package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.covertune.Status;
import org.covertune.Trial;
import org.covertune.format.Lines;
import org.covertune.study.Study;
import org.covertune.train.AskedEpisode;
import org.covertune.train.TrainingSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "ask",
    description =
        "Prints points to evaluate or episodes to run, one a line; none when all is done.",
    footer = {"", "Examples:", "  covertune ask study.db --count 4", "  covertune ask runs/rig"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class AskCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "STUDY_OR_DIR",
      description = "A study's file, or a training's directory.")
  private Path file;

  @Option(names = "--count", paramLabel = "N", description = "How many at most (default: 1).")
  private int count = 1;

  @Option(
      names = "--lease",
      paramLabel = "SECONDS",
      converter = Seconds.class,
      description = "Offer one again if it is untold after this long (default: 3600).")
  private Duration lease = Study.DEFAULT_LEASE;

  @Option(
      names = "--budget",
      paramLabel = "N",
      description = "Change the budget first, so that a finished run goes on.")
  private @Nullable Integer budget;

  @Option(
      names = "--validation-episodes",
      paramLabel = "N",
      description =
          "Change first how many episodes validate a training's policy, after its budget.")
  private @Nullable Integer validationEpisodes;

  @Override
  public void run() {
    if (Files.isDirectory(file)) {
      askForEpisodes();
    } else if (validationEpisodes != null) {
      throw new IllegalArgumentException(
          "--validation-episodes is for the directory of a training, and " + file + " is none");
    } else {
      askForTrials();
    }
  }

  private void askForEpisodes() {
    try (TrainingSession session = TrainingSession.open(file)) {
      if (budget != null) {
        session.setBudget(budget);
      }
      if (validationEpisodes != null) {
        session.setValidationEpisodes(validationEpisodes);
        session.status().warnings().forEach(spec.commandLine().getErr()::println);
      }
      List<AskedEpisode> episodes = session.ask(count, lease);
      handOut(episodes, episode -> episode.toJson().toString(), session::giveBack);
      if (episodes.isEmpty() && !session.isDone()) {
        spec.commandLine()
            .getErr()
            .println("note: no episode until others are told; 'covertune status' lists them.");
      }
    }
  }

  /** Nobody can know which lines of a failed output arrived, so all of the work goes back. */
  private <T> void handOut(List<T> work, Function<T, String> line, Consumer<List<T>> giveBack) {
    PrintWriter out = spec.commandLine().getOut();
    boolean isDelivered = false;
    try {
      work.stream().map(line).forEach(out::println);
      isDelivered = !out.checkError();
    } finally {
      if (!isDelivered && !work.isEmpty()) {
        giveBack.accept(work);
      }
    }
  }

  private void askForTrials() {
    try (Study study = Study.open(file)) {
      study.requireNotTraining();
      if (budget != null) {
        study.setBudget(budget);
      }
      List<Trial> trials = study.ask(count, lease);
      handOut(trials, trial -> Lines.write(trial, study.problem()), study::giveBack);
      if (trials.isEmpty() && study.result().status() == Status.RUNNING) {
        spec.commandLine()
            .getErr()
            .println("note: no trial until others are told; 'covertune status' lists them.");
      }
    }
  }
}
