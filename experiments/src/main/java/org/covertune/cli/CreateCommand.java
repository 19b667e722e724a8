package org.covertune.cli;

import java.nio.file.Path;
import org.covertune.format.ProblemFile;
import org.covertune.format.Text;
import org.covertune.study.Study;
import org.covertune.train.TrainingStatus;
import org.covertune.train.session.TaskFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "create",
    description =
        "Makes a study of a function, or a training on your own episodes, to drive with 'ask' and 'tell'.",
    footer = {
      "",
      "Examples:",
      "  covertune create study.db problem.toml",
      "  covertune create runs/rig task.toml"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CreateCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      index = "0",
      paramLabel = "STUDY_OR_DIR",
      description = "The file to make for a problem, or the directory for a task.")
  private Path study;

  @Parameters(
      index = "1",
      paramLabel = "PROBLEM_OR_TASK",
      description = "A JSON or TOML file. A problem has variables, and a task has an observation.")
  private Path problem;

  @Override
  public void run() {
    Text text = Text.read(problem, null);
    if (TaskFile.isTask(text)) {
      TaskFile.parse(text, problem.resolveSibling("")).create(study).close();
      TrainingStatus.read(study).warnings().forEach(spec.commandLine().getErr()::println);
    } else {
      Study.create(study, ProblemFile.parse(text)).close();
    }
  }
}
