package org.covertune.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.format.Json;
import org.covertune.problem.Direction;
import org.covertune.problem.Domain;
import org.covertune.problem.Problem;
import org.covertune.report.chart.Labels;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;
import org.covertune.study.Study;
import org.covertune.train.store.RunFiles;

/**
 * Writes a run as one HTML file that works offline.
 *
 * <pre>{@code
 * Report.write(Path.of("runs/car"), Path.of("car.html"));     // a training run
 * Report.write(Path.of("study.db"), Path.of("study.html"));   // a stored study
 * Report.write(optimizer, "Nozzle", Path.of("nozzle.html"));  // an optimizer in memory
 * }</pre>
 *
 * <p>Thread-safe, but an optimizer must not be used while its report is written.
 */
public final class Report {

  private Report() {}

  /**
   * Where a report goes by default: {@code DIR/report.html}, or {@code x.html} for {@code x.db}.
   */
  public static Path defaultFile(Path source) {
    return Files.isDirectory(source)
        ? source.resolve("report.html")
        : source.resolveSibling(name(source).replaceFirst("\\.db$", "") + ".html");
  }

  /**
   * Writes the report of a study, which another process may still be adding to.
   *
   * @param source a study's file, or the directory of a training run
   * @throws IllegalArgumentException if the source is missing, damaged or of a newer version, or
   *     {@code file} holds something other than a web page
   * @throws UncheckedIOException if the file cannot be written
   */
  public static void write(Path source, Path file) {
    Path path = Files.isDirectory(source) ? source.resolve(RunFiles.STUDY) : source;
    if (!Files.exists(path)) {
      throw new IllegalArgumentException(
          path + " does not exist. Give a directory that 'train --out' wrote, or a study's file");
    }
    requireReplaceable(file);
    Optimizer optimizer;
    String environment;
    try (Study study = Study.read(path)) {
      optimizer = study.optimizer();
      environment = study.identity().get("environment");
    }
    Path directory = path.resolveSibling("");
    if (environment == null) {
      study(optimizer, name(source), "").write(file);
    } else if (!name(path).equals(RunFiles.STUDY)) {
      study(optimizer, environment, ". This is the search of a training run").write(file);
    } else if (Files.exists(directory.resolve(RunFiles.RESULT))) {
      RunFile result = new RunFile(directory.resolve(RunFiles.RESULT));
      (result.has("/front")
              ? TrainingReport.ofFront(directory, result)
              : new TrainingReport(directory, optimizer, result).page())
          .write(file);
    } else {
      StatusReport.page(directory, optimizer).write(file);
    }
  }

  /**
   * Writes the report of an optimizer as it stands.
   *
   * @throws IllegalArgumentException if {@code file} holds something other than a web page
   * @throws UncheckedIOException if the file cannot be written
   */
  public static void write(Optimizer optimizer, String title, Path file) {
    requireReplaceable(file);
    study(optimizer, title, "").write(file);
  }

  private static Page study(Optimizer optimizer, String title, String note) {
    Settings settings = optimizer.settings();
    Page page =
        new Page(
            title,
            "%s over %s, strategy %s, seed %s%s"
                .formatted(
                    aim(settings.problem()),
                    Numbers.count(settings.problem().dimension(), "variable"),
                    Json.word(settings.strategy()),
                    settings.seed(),
                    note));
    new StudyVerdict(optimizer).addTo(page);
    if (settings.problem().hasFront()) {
      new ObjectivesSection(optimizer).addTo(page);
      return page;
    }
    String caption =
        optimizer.result().estimate().isPresent() || optimizer.result().unconfirmed().isPresent()
            ? "Under noise the best value so far is the luckiest draw. The estimate above is fairer."
            : "";
    RunSections.search(page, optimizer, Labels.of(settings.problem()), caption);
    optimizer
        .result()
        .best()
        .ifPresent(best -> RunSections.point(page, "Best point", settings.problem().domain(), best.x()));
    return page;
  }

  private static String aim(Problem problem) {
    if (problem.hasFront()) {
      return "Trade " + problem.objectiveCount() + " objectives";
    }
    return problem.direction() == Direction.MINIMIZE ? "Minimize" : "Maximize";
  }



  /** A slip such as naming the study itself as the output must not destroy it. */
  private static void requireReplaceable(Path file) {
    if (Files.isDirectory(file)) {
      throw new IllegalArgumentException(
          file + " is a directory. Name a file, such as " + file.resolve("report.html"));
    }
    if (!Files.isRegularFile(file) || name(file).toLowerCase(Locale.ROOT).endsWith(".html")) {
      return;
    }
    try (InputStream in = Files.newInputStream(file)) {
      int first = in.read();
      if (first != -1 && first != '<') {
        throw new IllegalArgumentException(
            file + " exists and is not a web page, so it was left alone. Name another file");
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + file + ": " + e, e);
    }
  }

  private static String name(Path path) {
    return String.valueOf(path.toAbsolutePath().normalize().getFileName());
  }
}
