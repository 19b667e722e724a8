package org.covertune.benchmark;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.covertune.Optimizer;
import org.covertune.Strategy;
import org.covertune.Trial;
import org.covertune.experiment.PaperProblem;
import org.covertune.experiment.PaperProblems;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.report.Report;

/** Times writing a report, and showing it in headless Chromium, at 100 and 100,000 evaluations. */
public final class ReportBenchmark {
  private ReportBenchmark() {}

  /** Prints a row for each size. The pages stay in a temporary directory, which it names. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path directory = Files.createTempDirectory("covertune-report");
    System.out.println("evaluations  optimize s  write s  file MB  Chromium s");
    for (int budget : new int[] {100, 100_000}) {
      Path page = directory.resolve(budget + ".html");
      long start = System.nanoTime();
      Optimizer optimizer = optimize(budget);
      long optimized = System.nanoTime();
      Report.write(optimizer, "P7", page);
      long written = System.nanoTime();
      show(page);
      System.out.printf(
          Locale.ROOT,
          "%11d  %10.2f  %7.2f  %7.2f  %10.2f%n",
          optimizer.history().size(),
          (optimized - start) / 1e9,
          (written - optimized) / 1e9,
          Files.size(page) / 1e6,
          (System.nanoTime() - written) / 1e9);
    }
    System.out.println("The pages are in " + directory);
  }

  /** P7 with constants so cautious that it is still open after 100,000 evaluations. */
  private static Optimizer optimize(int budget) {
    PaperProblem p7 = PaperProblems.benchmark(7, true);
    Problem cautious =
        Problem.builder()
            .variable("x1", -10, 10)
            .variable("x2", -10, 10)
            .minimize(Curvature.lipschitz(75_000))
            .subjectTo("bowl", Curvature.lipschitz(2_000))
            .build();
    Optimizer optimizer =
        Optimizer.builder(cautious).strategy(Strategy.COVERING).budget(budget).build();
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      optimizer.tell(trial, p7.function().apply(trial.x()));
    }
    return optimizer;
  }

  /** Starts the browser, draws the whole page and saves a picture of it. */
  private static void show(Path page) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Objects.requireNonNullElse(System.getenv("COVERTUNE_CHROMIUM"), "chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--window-size=1200,2400",
                "--user-data-dir=" + page + ".profile",
                "--screenshot=" + page + ".png",
                page.toUri().toString()));
    if ("root".equals(System.getProperty("user.name"))) {
      command.add("--no-sandbox"); // Chromium does not start as root without it.
    }
    ProcessBuilder browser = new ProcessBuilder(command).redirectErrorStream(true);
    int status = browser.redirectOutput(Redirect.DISCARD).start().waitFor();
    if (status != 0) {
      throw new IllegalStateException("Chromium exited with status " + status);
    }
  }
}
