package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.covertune.format.Table;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.study.Study;
import org.covertune.train.LogColumns;
import org.covertune.train.TrainingSession;
import org.covertune.train.TrainingStatus;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description =
        "Stores a function's earlier evaluations, or the log of a controller: all of it, or nothing.",
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  covertune import study.db earlier.csv",
      "  covertune import runs/rig log.csv --observation error,rate --action volts --reward reward"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ImportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      index = "0",
      paramLabel = "STUDY_OR_DIR",
      description = "A study's file, or the directory that 'create' made for a task.")
  private Path file;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "Evaluations as CSV or JSON lines, or a log as CSV (default: standard input).")
  private Path source = Path.of("-");

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "For a file that is not Unicode, such as windows-1252.")
  private @Nullable Charset encoding;

  @Option(
      names = "--observation",
      split = ",",
      paramLabel = "COLUMN",
      description = "A log's columns for the observation, in order (default: the task's names).")
  private List<String> observation = new ArrayList<>();

  @Option(
      names = "--action",
      split = ",",
      paramLabel = "COLUMN",
      description = "Those for the action that was then taken (default: the task's names).")
  private List<String> action = new ArrayList<>();

  @Option(
      names = "--reward",
      paramLabel = "COLUMN",
      description = "That for what the action earned (default: ${DEFAULT-VALUE}).")
  private String reward = "reward";

  @Option(
      names = "--episode",
      paramLabel = "COLUMN",
      description = "One that changes where an episode begins (default: episode, if there is one).")
  private @Nullable String episode;

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "One whose numbers rise evenly, so that missing rows are noticed.")
  private @Nullable String time;

  @Override
  public void run() {
    if (Files.isDirectory(file)) {
      importLog();
    } else if (!observation.isEmpty() || !action.isEmpty()) {
      throw new IllegalArgumentException(
          "A log goes into the directory of a training, and "
              + file
              + " is none. 'covertune create' makes one from a task file");
    } else {
      importEvaluations();
    }
  }

  private Text text() {
    return source.toString().equals("-")
        ? Text.read("standard input", System.in, encoding)
        : Text.read(source, encoding);
  }

  private void importLog() {
    PrintWriter err = spec.commandLine().getErr();
    try (TrainingSession session = TrainingSession.open(file)) {
      LogColumns columns =
          LogColumns.of(observation, action).reward(reward).episode(episode).time(time);
      int added = session.importLog(text(), columns, note -> err.println("note: " + note));
      TrainingStatus status = session.status();
      err.println(
          "Stored %s new %s of the log. The run has %s."
              .formatted(added, added == 1 ? "episode" : "episodes", status.logs()));
      RunSummary.imitation(status).ifPresent(err::println);
    }
  }

  private void importEvaluations() {
    PrintWriter err = spec.commandLine().getErr();
    try (Study study = Study.open(file)) {
      study.requireNotTraining();
      List<Tell> tells = Table.read(text(), study.problem(), note -> err.println("note: " + note));
      err.println(StudySummary.stored(tells, study.importAll(tells)));
    }
  }
}
