package org.covertune.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeRunner;
import org.covertune.train.Trainer;

/**
 * Steps a second of the trainer's own rollouts beside a plain Gymnasium loop with the same policy.
 * Contenders take turns, and each figure is a median over rounds. Run from the project's root:
 * {@code benchmarks/java org.covertune.benchmark.RolloutBenchmark}.
 */
public final class RolloutBenchmark {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String CAR = "MountainCarContinuous-v0";
  private static final double[] GOOD_DRIVER = {0.1, 40.2, 0, 0.3, 0};
  private static final int WARM_UPS = 3;
  private static final int ROUNDS = 9;

  record Timing(long steps, double seconds, double meanReturn) {
    double speed() {
      return (double) steps / seconds;
    }
  }

  private record Contender(String name, Supplier<Timing> round) {}

  private final Process python;

  private RolloutBenchmark(Process python) {
    this.python = python;
  }

  /** Prints the tables. */
  public static void main(String[] args) throws IOException {
    String interpreter = System.getenv().getOrDefault("COVERTUNE_PYTHON", "python3");
    Process python =
        new ProcessBuilder(interpreter, "benchmarks/gymnasium_loop.py")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try {
      RolloutBenchmark benchmark = new RolloutBenchmark(python);
      benchmark.builtIn();
      benchmark.bridge(CAR, Policies.MOUNTAIN_CAR, 400);
      benchmark.bridge("Pendulum-v1", "mlp:16,16", 40);
      benchmark.bridge("Swimmer-v5", "linear", 4);
      benchmark.bridge("CartPole-v1", "linear", 4000);
    } finally {
      python.destroy();
    }
  }

  private void builtIn() {
    EpisodeJob job = Trainer.builder(EnvSpec.of("mountain-car")).build().job();
    try (EpisodeRunner one = EpisodeRunner.local(job, 1);
        EpisodeRunner two = EpisodeRunner.local(job, 2)) {
      compare(
          "mountain-car, with its energy constraint",
          new Contender("Gymnasium, policy in floats", () -> loop(CAR, "scalar", GOOD_DRIVER, 200)),
          plainLoop(CAR, job, GOOD_DRIVER, 200),
          new Contender("built in, 1 thread", () -> run(one, GOOD_DRIVER, 50_000)),
          new Contender("built in, 2 threads", () -> run(two, GOOD_DRIVER, 50_000)));
    }
  }

  private void bridge(String id, String policy, int episodes) {
    EpisodeJob job =
        Trainer.builder(EnvSpec.of("gym:" + id)).policy(Policies.parse(policy)).build().job();
    double[] parameters =
        id.equals(CAR)
            ? GOOD_DRIVER
            : new SplittableRandom(1).doubles(job.policy().tuned().size(), -0.5, 0.5).toArray();
    try (EpisodeRunner runner = EpisodeRunner.local(job, 1)) {
      compare(
          "gym:" + id + ", policy " + policy,
          plainLoop(id, job, parameters, episodes),
          new Contender("bridge, 1 worker", () -> run(runner, parameters, episodes)));
    }
  }

  private Contender plainLoop(String id, EpisodeJob job, double[] parameters, int episodes) {
    Object dense = job.policy().withParameters(parameters).dense().orElseThrow();
    return new Contender("Gymnasium, policy in NumPy", () -> loop(id, "dense", dense, episodes));
  }

  private static void compare(String title, Contender... contenders) {
    List<List<Timing>> rounds = new ArrayList<>();
    for (int round = -WARM_UPS; round < ROUNDS; round++) {
      List<Timing> timings = Arrays.stream(contenders).map(each -> each.round().get()).toList();
      if (round >= 0) {
        rounds.add(timings);
      }
    }
    System.out.printf("%n%-42s %12s %8s %8s%n", title, "steps/s", "ratio", "return");
    for (int i : IntStream.range(0, contenders.length).toArray()) {
      System.out.printf(
          Locale.ROOT,
          "  %-40s %,12.0f %8.2f %8.2f%n",
          contenders[i].name(),
          median(rounds.stream().map(round -> round.get(i).speed()).toList()),
          median(
              rounds.stream().map(round -> round.get(i).speed() / round.get(0).speed()).toList()),
          rounds.get(0).get(i).meanReturn());
    }
  }

  private static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  private static Timing run(EpisodeRunner runner, double[] parameters, int episodes) {
    List<EpisodeRequest> batch =
        LongStream.range(0, episodes)
            .mapToObj(seed -> new EpisodeRequest(parameters, seed))
            .toList();
    long start = System.nanoTime();
    List<EpisodeOutcome> outcomes = runner.run(batch);
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    return new Timing(
        outcomes.stream().mapToLong(EpisodeOutcome::steps).sum(),
        seconds,
        outcomes.stream().mapToDouble(EpisodeOutcome::episodeReturn).average().orElseThrow());
  }

  private Timing loop(String id, String form, Object policy, int episodes) {
    try {
      String request =
          JSON.writeValueAsString(Map.of("id", id, form, policy, "episodes", episodes));
      python.outputWriter(UTF_8).append(request).append('\n').flush();
      String answer = python.inputReader(UTF_8).readLine();
      return JSON.readValue(Objects.requireNonNull(answer, "Python ended"), Timing.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
