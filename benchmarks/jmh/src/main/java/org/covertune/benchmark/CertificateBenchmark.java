package org.covertune.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.covertune.Certificate;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Status;
import org.covertune.Strategy;
import org.covertune.experiment.PaperProblem;
import org.covertune.experiment.PaperProblems;
import org.covertune.format.Json;
import org.covertune.numerics.Region;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Evaluation;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;

/**
 * Writes and verifies certificates. Run it with -Xmx1g, and with one of these:
 *
 * <ul>
 *   <li>{@code paper}: the size and time of each of the paper's problems
 *   <li>{@code waves VARIABLES LIPSCHITZ [everywhere]}: the same for one long run, and how soon it
 *       is refused if it has a tenth more parts than its limit
 *   <li>{@code random FROM TO}: an {@link AwkwardProblem} for each of those seeds. It exits with 1
 *       if a proven result has no certificate, or a sampled point refutes one
 * </ul>
 */
public final class CertificateBenchmark {
  private static final int SAMPLES = 200;

  private final Path file;

  private CertificateBenchmark(Path file) {
    this.file = file;
  }

  public static void main(String[] args) throws IOException {
    Path file = Files.createTempFile("certificate", ".json");
    file.toFile().deleteOnExit();
    CertificateBenchmark benchmark = new CertificateBenchmark(file);
    switch (args.length == 0 ? "" : args[0]) {
      case "paper" -> benchmark.paper();
      case "waves" ->
          benchmark.waves(Integer.parseInt(args[1]), Double.parseDouble(args[2]), args.length > 3);
      case "random" ->
          System.exit(
              benchmark.random(Integer.parseInt(args[1]), Integer.parseInt(args[2])) ? 0 : 1);
      default -> throw new IllegalArgumentException("give paper, waves or random");
    }
  }

  private void paper() throws IOException {
    for (int number = 1; number <= 8; number++) {
      measure("P" + number, PaperProblems.benchmark(number, false).run());
    }
    measure("Infeasible", PaperProblems.infeasible().run(builder -> builder.budget(1_000)));
  }

  private void waves(int dimension, double lipschitz, boolean everywhere) throws IOException {
    Curvature curvature = new Curvature(-lipschitz, lipschitz, everywhere);
    Optimizer.Builder builder =
        Optimizer.builder(SmoothFunctions.cube(dimension, -5, 5).minimize(curvature).build())
            .strategy(Strategy.COVERING)
            .gapTolerance(0.1)
            .budget(20_000);
    PaperProblem problem =
        new PaperProblem(
            "", builder.settings(), x -> Evaluation.of(SmoothFunctions.waves(x), List.of()), 0);
    Optimizer optimizer = problem.run();
    int limit = (int) (measure("Waves", optimizer) / 1.1);
    double start = seconds();
    try {
      optimizer.writeCertificate(file, limit);
    } catch (IllegalArgumentException e) {
      System.out.printf(Locale.ROOT, "After %.2f s: %s%n", seconds() - start, e.getMessage());
    }
  }

  /** This thread's processor time, which other work on the machine hardly changes. */
  private static double seconds() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
  }

  /** Returns the number of parts. */
  private int measure(String name, Optimizer optimizer) throws IOException {
    double start = seconds();
    optimizer.writeCertificate(file);
    double written = seconds();
    Verification verification = Verifier.verify(file);
    System.out.printf(
        Locale.ROOT,
        "%s, %s: %,d evaluations, %,d parts, %.3f MB, written and checked in %.2f s, verified again in %.2f s%n",
        name,
        Json.word(optimizer.status()),
        verification.evaluations(),
        verification.parts(),
        Files.size(file) / 1e6,
        written - start,
        seconds() - written);
    return verification.parts();
  }

  private boolean random(int from, int to) {
    Map<String, Integer> counts = new TreeMap<>();
    int mostParts = 0;
    for (int seed = from; seed < to; seed++) {
      AwkwardProblem problem = new AwkwardProblem(seed);
      Optimizer optimizer = new PaperProblem("", problem.settings, problem::at, 0).run();
      Result result = optimizer.result();
      String outcome = "verified: " + Json.word(result.status());
      if (result.certificate() != Certificate.PROVEN) {
        outcome =
            "no claim: "
                + (result.contradictions().isEmpty()
                    ? "noise is suspected"
                    : "rounding contradicts a constant");
      } else if (result.bound().isEmpty() && result.status() != Status.INFEASIBLE) {
        outcome = "no claim: no bound";
      } else {
        try {
          mostParts = Math.max(mostParts, certify(problem, optimizer).parts());
          problem.traits.forEach(trait -> counts.merge("verified with " + trait, 1, Integer::sum));
        } catch (IllegalArgumentException | IllegalStateException e) {
          outcome = "FAILED";
          System.out.println("seed " + seed + " " + problem.traits + ": " + e.getMessage());
        }
      }
      counts.merge(outcome, 1, Integer::sum);
    }
    counts.forEach((outcome, count) -> System.out.printf(Locale.ROOT, "%,7d %s%n", count, outcome));
    System.out.printf(Locale.ROOT, "%,7d parts at most%n", mostParts);
    return !counts.containsKey("FAILED");
  }

  /** Also compares the claim with the result's, and with the functions themselves. */
  private Verification certify(AwkwardProblem problem, Optimizer optimizer) {
    Verification verification = optimizer.writeCertificate(file);
    int sign = optimizer.problem().direction() == Direction.MINIMIZE ? 1 : -1;
    double none = sign * Double.POSITIVE_INFINITY;
    double claim = sign * verification.lowerBound().orElse(verification.upperBound().orElse(none));
    if (claim
        < sign * optimizer.result().bound().orElse(none) - problem.settings.gapTolerance() / 10) {
      throw new IllegalStateException("the claim " + claim + " is too weak");
    }
    Region region = optimizer.problem().domain().region();
    for (int i = 0; i < SAMPLES; i++) {
      double[] x = problem.sample();
      Evaluation at = problem.at(x);
      if (!at.isFailed()
          && region.contains(region.reduce(x))
          && at.constraints().stream().allMatch(each -> each.value() <= 0)
          && sign * at.objective().value() < claim) {
        throw new IllegalStateException(Arrays.toString(x) + " refutes the claim " + claim);
      }
    }
    return verification;
  }
}
