package org.covertune.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.covertune.Optimizer;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policies;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeWorker;
import org.covertune.train.Trainer;
import org.covertune.train.Validation;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.selector.Searches;

/**
 * Gives the Python peers in {@code benchmarks/policies} the trainer's own environment, policy and
 * bounds. Its arguments are {@code ENV POLICY [CONSTRAINT]...}. It prints the bounds, and then
 * answers one JSON request a line.
 */
public final class EpisodeServer {

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Trainer.Builder trainer;
  private final EpisodeJob job;
  private final EpisodeWorker worker;
  private final double[] lower;
  private final double[] upper;

  private EpisodeServer(Trainer.Builder trainer, EpisodeJob job, EpisodeWorker worker) {
    this.trainer = trainer;
    this.job = job;
    this.worker = worker;
    lower = job.policy().tuned().stream().mapToDouble(Parameter::lower).toArray();
    upper = job.policy().tuned().stream().mapToDouble(Parameter::upper).toArray();
  }

  /** Serves until standard input ends. */
  public static void main(String[] args) throws IOException {
    Trainer.Builder trainer =
        Trainer.builder(EnvSpec.of(args[0]))
            .policy(Policies.parse(args[1]))
            .workers(1)
            .noConstraints();
    Arrays.stream(args).skip(2).map(EpisodeConstraint::parse).forEach(trainer::subjectTo);
    EpisodeJob job = trainer.build().job();
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    try (EpisodeWorker worker = job.newWorker()) {
      EpisodeServer server = new EpisodeServer(trainer, job, worker);
      print(Map.of("lower", server.lower, "upper", server.upper));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        print(server.answer(JSON.readTree(line)));
      }
    }
  }

  private static void print(Object answer) throws IOException {
    System.out.println(JSON.writeValueAsString(answer));
  }

  private Object answer(JsonNode request) throws IOException {
    return switch (request.path("command").asText()) {
      case "run" ->
          run(
              JSON.treeToValue(request.get("points"), double[][].class),
              JSON.treeToValue(request.get("seeds"), long[].class));
      case "train" -> train(request);
      case "time" -> ownSeconds(request.path("episodes").asInt(), request.path("seed").asLong());
      default -> throw new IllegalArgumentException("Unknown request: " + request);
    };
  }

  /** Returns the validation's means, laid out as an episode's values, and this JVM's CPU time. */
  private Map<String, Object> train(JsonNode request) {
    Duration before = cpuTime();
    Validation validation =
        trainer
            .policy(Policies.parse(request.path("policy").asText()))
            .strategy(request.path("strategy").asText())
            .episodes(request.path("episodes").asInt())
            .validationEpisodes(request.path("validationEpisodes").asInt())
            .seed(request.path("seed").asLong())
            .batchSize(request.path("batchSize").asInt(SearchTask.DEFAULT_BATCH_SIZE))
            .train()
            .validation();
    List<Double> score = new ArrayList<>(List.of(validation.meanReturn()));
    validation.constraints().forEach(check -> score.add(check.constraint().excess(check.mean())));
    return Map.of("score", score, "seconds", cpuTime().minus(before).toMillis() / 1e3);
  }

  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
  }

  private List<List<double[]>> run(double[][] points, long[] seeds) {
    return Arrays.stream(points)
        .map(x -> Arrays.stream(seeds).mapToObj(seed -> episode(x, seed)).toList())
        .toList();
  }

  /** Returns the episode's return, and then by how much it exceeds each limit. */
  private double[] episode(double[] parameters, long seed) {
    EpisodeOutcome outcome = worker.run(new EpisodeRequest(parameters, seed));
    if (outcome.failure().isPresent()) {
      throw new IllegalStateException(outcome.failure().get());
    }
    double[] values = new double[1 + job.constraints().size()];
    values[0] = outcome.episodeReturn();
    for (int k = 1; k < values.length; k++) {
      values[k] = job.constraints().get(k - 1).excess(outcome.measure(k - 1));
    }
    return values;
  }

  /** Returns the time that a whole evolution takes outside its episodes. */
  private double ownSeconds(int episodes, long seed) {
    Problem.Builder problem = Problem.builder().maximize(Curvature.unknown());
    for (int i = 0; i < lower.length; i++) {
      problem.variable("x" + i, lower[i], upper[i]);
    }
    SearchTask task =
        new SearchTask(
            Optimizer.builder(problem.build()).seed(seed).settings(),
            Collections.nCopies(job.constraints().size(), Limit.parse("sum(excess) <= 0")),
            SearchTask.DEFAULT_BATCH_SIZE,
            Optional.empty(),
            List.of());
    long own = -System.nanoTime();
    PolicySearch search = Searches.create("evolution", task);
    for (int left = episodes; left > 0; ) {
      List<Request> batch = search.ask(left);
      own += System.nanoTime();
      List<Outcome> outcomes = new ArrayList<>();
      for (Request rollout : batch) {
        double[] values = episode(rollout.parameters(), rollout.seed());
        outcomes.add(Outcome.of(values[0], Arrays.copyOfRange(values, 1, values.length), 0));
      }
      own -= System.nanoTime();
      search.tell(outcomes);
      var unused = search.best().orElseThrow();
      left -= batch.size();
    }
    return (own + System.nanoTime()) / 1e9;
  }
}
