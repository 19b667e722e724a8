package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.format.Table;
import org.covertune.study.Study;
import org.covertune.train.TrainingSession;
import org.covertune.train.store.RunFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "export",
    description = {
      "Prints the evaluations of a study or a training as CSV, one a row.",
      "With --certificate, writes a study's proof instead."
    },
    footer = {
      "",
      "Examples:",
      "  covertune export study.db > evaluations.csv",
      "  covertune export study.db --certificate proof.json"
    })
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

  @Option(
      names = "--certificate",
      paramLabel = "FILE",
      description = "Write the proof of a proven result to this file, for 'verify'.")
  private @Nullable Path certificate;

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    Path study = Files.isDirectory(file) ? file.resolve(RunFiles.STUDY) : file;
    if (certificate != null) {
      writeCertificate(study, certificate);
      out.println(certificate);
    } else if (!episodes) {
      writeEvaluations(study, out);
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

  private void writeCertificate(Path path, Path target) {
    if (jsonLines || episodes) {
      throw new IllegalArgumentException(
          "--certificate writes no evaluations; leave out --jsonl and --episodes, or export twice");
    }
    try (Study study = Study.read(path)) {
      if (!study.identity().isEmpty()) {
        throw new IllegalArgumentException(
            file
                + " is a training run, which has no certificate: no curvature constant is known for an episode's return. 'evaluate' gives its evidence");
      }
      study.optimizer().writeCertificate(target);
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
