package org.covertune.cli;

import java.nio.file.Path;
import org.covertune.format.ProblemFile;
import org.covertune.study.Study;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "create",
    description = "Makes a study, to drive with 'ask' and 'tell'.",
    footer = {"", "Example:", "  covertune create study.db problem.toml"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CreateCommand implements Runnable {
  @Parameters(index = "0", paramLabel = "STUDY", description = "The file to make.")
  private Path study;

  @Parameters(index = "1", paramLabel = "PROBLEM", description = "A JSON or TOML problem file.")
  private Path problem;

  @Override
  public void run() {
    Study.create(study, ProblemFile.read(problem)).close();
  }
}
