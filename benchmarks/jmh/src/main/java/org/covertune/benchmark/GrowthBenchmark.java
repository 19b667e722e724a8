package org.covertune.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.experiment.PaperProblem;
import org.covertune.format.Tell;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;
import org.covertune.study.Study;

/**
 * How the cost of {@code auto} grows from 1,000 evaluations to 10,000: a whole run in a warm JVM,
 * and the commands {@code status} and {@code ask} on its study. Run it from the project's root.
 */
public final class GrowthBenchmark {
  private static final int[] BUDGETS = {1_000, 10_000};
  private static final int REPEATS = 3;
  private static final List<String> JOBS = List.of("run", "status", "ask");

  private GrowthBenchmark() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    for (int dimension : new int[] {10, 50}) {
      for (Gradients gradients : Gradients.values()) {
        for (Curvature curvature : List.of(Curvature.unknown(), Curvature.lipschitz(1.1))) {
          measure(
              Optimizer.builder(SmoothFunctions.cube(dimension, -5, 5).minimize(curvature).build())
                  .gradients(gradients)
                  .settings());
        }
      }
    }
  }

  private static void measure(Settings settings) throws IOException, InterruptedException {
    PaperProblem waves = new PaperProblem("waves", settings, x -> waves(settings, x), Double.NaN);
    Path folder = Files.createTempDirectory("growth");
    List<Path> studies = List.of(folder.resolve("short.db"), folder.resolve("long.db"));
    for (int size = 0; size < BUDGETS.length; size++) {
      store(run(waves, BUDGETS[size]), studies.get(size));
    }
    System.out.printf(
        Locale.ROOT,
        "%d variables, gradients %s, constant %s:",
        settings.problem().dimension(),
        settings.gradients(),
        settings.problem().objective().lipschitzConstant());
    for (String job : JOBS) {
      double[][] seconds = new double[BUDGETS.length][REPEATS];
      for (int repeat = 0; repeat < REPEATS; repeat++) {
        for (int size = 0; size < BUDGETS.length; size++) {
          long start = System.nanoTime();
          if (job.equals("run")) {
            run(waves, BUDGETS[size]);
          } else {
            command(job, studies.get(size));
          }
          seconds[size][repeat] = (System.nanoTime() - start) / 1e9;
        }
      }
      double few = median(seconds[0]);
      double many = median(seconds[1]);
      System.out.printf(Locale.ROOT, "  %s %.3f s, %.3f s (%.1f)", job, few, many, many / few);
    }
    System.out.println();
    for (Path path : List.of(studies.get(0), studies.get(1), folder)) {
      Files.delete(path);
    }
  }

  private static Evaluation waves(Settings settings, double[] x) {
    Sample sample = SmoothFunctions.waves(x);
    return settings.gradients() == Gradients.GIVEN
        ? Evaluation.of(sample, List.of())
        : Evaluation.of(sample.value());
  }

  private static Optimizer run(PaperProblem problem, int budget) {
    return problem.run(builder -> builder.budget(budget));
  }

  /** With their numbers the evaluations are stored as trials, which opening the study repeats. */
  private static void store(Optimizer run, Path file) {
    Settings settings = run.settings().toBuilder().budget(2 * run.settings().budget()).settings();
    try (Study study = Study.create(file, settings)) {
      study.importAll(
          run.history().stream().map(seen -> Tell.of(seen.trial(), seen.evaluation())).toList());
    }
  }

  private static void command(String name, Path study) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder("./covertune", name, study.toString())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    if (process.waitFor() != 0) {
      throw new IllegalStateException("covertune " + name + " failed");
    }
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
