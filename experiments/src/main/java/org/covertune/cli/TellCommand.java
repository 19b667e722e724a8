package org.covertune.cli;

import java.nio.file.Path;
import java.util.List;
import org.covertune.format.Lines;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.study.Study;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "tell",
    description = "Stores the evaluations on standard input, one a line: all of them, or none.",
    footer = {
      "",
      "Example:",
      "  echo '{\"trial\": 0, \"objective\": {\"value\": 3.1, \"gradient\": [0.2, -1]}}' |",
      "    covertune tell study.db"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class TellCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "STUDY", description = "The study's file.")
  private Path file;

  @Override
  public void run() {
    try (Study study = Study.open(file)) {
      study.requireNotTraining();
      List<Tell> tells =
          Lines.readTells(Text.read("standard input", System.in, null), study.problem());
      spec.commandLine().getErr().println(StudySummary.stored(tells, study.tell(tells)));
    }
  }
}
