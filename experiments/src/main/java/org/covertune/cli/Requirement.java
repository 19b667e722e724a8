package org.covertune.cli;

import java.util.List;
import org.covertune.train.Validation;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flag that turns verdicts into an exit status, mixed into each command that has them. */
final class Requirement {
  private static final int NOT_MET = 3;

  @Option(
      names = "--require-met",
      description =
          "Exit with status " + NOT_MET + " unless the verdict on every constraint is met.")
  private boolean isRequired;

  int status(CommandSpec spec, List<Validation> validations) {
    if (validations.isEmpty()) {
      return refuse(
          spec,
          "no validation is told. A task's validationEpisodes asks for one, and 'evaluate' runs one");
    }
    return validations.stream().allMatch(Validation::confirmsConstraints)
        ? ExitCode.OK
        : refuse(spec, "not every constraint is met");
  }

  /** The status where the constraints are not known to be met. */
  int refuse(CommandSpec spec, String reason) {
    if (isRequired) {
      spec.commandLine().getErr().println("error: --require-met was given, and " + reason);
    }
    return isRequired ? NOT_MET : ExitCode.OK;
  }
}
