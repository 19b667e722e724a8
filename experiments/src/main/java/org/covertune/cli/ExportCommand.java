package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import org.covertune.format.Table;
import org.covertune.study.Study;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "export",
    description = "Prints a study's evaluations as CSV, one a row.",
    footer = {"", "Example:", "  covertune export study.db > evaluations.csv"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "STUDY", description = "The study's file.")
  private Path file;

  @Option(names = "--jsonl", description = "Print JSON lines instead.")
  private boolean jsonLines;

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    try (Study study = Study.read(file)) {
      if (jsonLines) {
        Table.writeLines(study.history(), out);
      } else {
        Table.writeCsv(study.problem(), study.history(), out);
      }
    }
    if (out.checkError()) {
      throw new IllegalStateException(
          "the export is incomplete: its disk is full or its pipe closed");
    }
  }
}
