package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.covertune.experiment.PaperProblems;
import org.covertune.study.Study;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportCommandTest {
  @TempDir Path directory;
  private Path study;

  @BeforeEach
  void createStudy() {
    study = directory.resolve("nozzle.db");
    Study.create(study, PaperProblems.example2().settings()).close();
  }

  private static String report(int status, Object... arguments) {
    StringWriter text = new StringWriter();
    String[] words =
        Stream.concat(Stream.of("report"), Stream.of(arguments).map(Object::toString))
            .toArray(String[]::new);
    assertThat(Main.run(new PrintWriter(text), new PrintWriter(text), words))
        .as("%s", text)
        .isEqualTo(status);
    return text.toString().strip();
  }

  @Test
  void writesBesideTheStudyOrWhereAsked() {
    Path beside = directory.resolve("nozzle.html");
    assertThat(report(0, study)).isEqualTo(beside.toString());
    Path chosen = directory.resolve("new/page");
    report(0, study, "--out", chosen);
    report(0, study, "--out", chosen);
    assertThat(chosen).hasSameBinaryContentAs(beside).content().contains("<h1>nozzle.db</h1>");
  }

  @Test
  void neverOverwritesTheStudy() throws IOException {
    byte[] before = Files.readAllBytes(study);
    assertThat(report(2, study, "--out", study)).contains("is not a web page");
    assertThat(study).hasBinaryContent(before);
  }

  @Test
  void wrongPathsAreNamed() {
    assertThat(report(2, directory)).contains("study.db does not exist");
    assertThat(report(2, directory.resolve("absent.db"))).contains("absent.db");
    assertThat(report(2, study, "--out", directory)).contains("is a directory");
    assertThat(report(2, study, "--out", study.resolve("a.html"))).contains("a file is in the way");
    assertThat(directory.resolve("absent.db")).doesNotExist();
  }
}
