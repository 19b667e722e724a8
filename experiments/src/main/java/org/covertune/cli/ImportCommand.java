package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.covertune.format.Table;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.study.Study;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description = "Stores earlier evaluations from CSV or JSON lines: all of them, or none.",
    footer = {"", "Example:", "  covertune import study.db earlier.csv"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ImportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "STUDY", description = "The study's file.")
  private Path file;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "The evaluations (default: standard input).")
  private Path source = Path.of("-");

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "For a file that is not Unicode, such as windows-1252.")
  private @Nullable Charset encoding;

  @Override
  public void run() {
    PrintWriter err = spec.commandLine().getErr();
    try (Study study = Study.open(file)) {
      study.requireNotTraining();
      Text text =
          source.toString().equals("-")
              ? Text.read("standard input", System.in, encoding)
              : Text.read(source, encoding);
      List<Tell> tells = Table.read(text, study.problem(), note -> err.println("note: " + note));
      err.println(StudySummary.stored(tells, study.importAll(tells)));
    }
  }
}
