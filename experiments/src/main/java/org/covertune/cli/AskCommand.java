package org.covertune.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.covertune.Status;
import org.covertune.Trial;
import org.covertune.format.Lines;
import org.covertune.study.Study;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "ask",
    description = "Prints points to evaluate, one trial a line; none when the study is done.",
    footer = {"", "Example:", "  covertune ask study.db --count 4"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class AskCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "STUDY", description = "The study's file.")
  private Path file;

  @Option(names = "--count", paramLabel = "N", description = "How many trials (default: 1).")
  private int count = 1;

  @Option(
      names = "--lease",
      paramLabel = "SECONDS",
      converter = Seconds.class,
      description = "Offer a trial again if it is untold after this long (default: 3600).")
  private Duration lease = Study.DEFAULT_LEASE;

  @Option(
      names = "--budget",
      paramLabel = "N",
      description = "Change the budget first, so that a finished study goes on.")
  private @Nullable Integer budget;

  @Override
  public void run() {
    try (Study study = Study.open(file)) {
      study.requireNotTraining();
      if (budget != null) {
        study.setBudget(budget);
      }
      List<Trial> trials = study.ask(count, lease);
      trials.forEach(trial -> spec.commandLine().getOut().println(Lines.write(trial)));
      if (trials.isEmpty() && study.result().status() == Status.RUNNING) {
        spec.commandLine()
            .getErr()
            .println("note: no trial until others are told; 'covertune status' lists them.");
      }
    }
  }
}
