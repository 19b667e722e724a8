package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.format.Table;
import org.covertune.study.Study;
import org.covertune.train.TrainingSession;
import org.covertune.train.store.RunFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "export",
    description = "Prints the evaluations of a study or a training as CSV, one a row.",
    footer = {"", "Example:", "  covertune export study.db > evaluations.csv"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "STUDY_OR_DIR",
      description = "A study's file, or a training's directory.")
  private Path file;

  @Option(names = "--jsonl", description = "Print JSON lines instead.")
  private boolean jsonLines;

  @Option(
      names = "--episodes",
      description = "Print a training's episodes instead, as the lines that 'tell' reads.")
  private boolean episodes;

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    if (!episodes) {
      writeEvaluations(Files.isDirectory(file) ? file.resolve(RunFiles.STUDY) : file, out);
    } else if (Files.isRegularFile(file)) {
      throw new IllegalArgumentException(
          "--episodes takes the directory of a training, but " + file + " is a file");
    } else {
      TrainingSession.exportEpisodes(file, out);
    }
    if (out.checkError()) {
      throw new IllegalStateException(
          "the export is incomplete: its disk is full or its pipe closed");
    }
  }

  private void writeEvaluations(Path path, PrintWriter out) {
    try (Study study = Study.read(path)) {
      if (jsonLines) {
        Table.writeLines(study.history(), out);
      } else {
        Measures measures = new Measures(path, study);
        Table.writeCsv(study.problem(), study.history().stream().map(measures::of).toList(), out);
      }
    }
  }
}
