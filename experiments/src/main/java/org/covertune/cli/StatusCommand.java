package org.covertune.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.covertune.study.Study;
import org.covertune.train.TrainingStatus;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "status",
    description = "Prints a study's best point, bound and certificate, or how far a training is.",
    footer = {"", "Example:", "  covertune status study.db --json"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class StatusCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "STUDY_OR_DIR",
      description = "A study's file, or a training's directory.")
  private Path file;

  @Mixin private Requirement requirement = new Requirement();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    if (Files.isDirectory(file)) {
      TrainingStatus status = TrainingStatus.read(file);
      RunSummary.print(spec, file, status, json);
      return requirement.status(spec, RunSummary.validations(status));
    }
    try (Study study = Study.read(file)) {
      StudySummary.print(spec, study, json);
    }
    return requirement.refuse(spec, "the study of a function has no verdicts");
  }
}
