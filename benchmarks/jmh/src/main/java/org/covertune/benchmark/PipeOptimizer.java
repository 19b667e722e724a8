package org.covertune.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.experiment.PaperProblem;
import org.covertune.experiment.PaperProblems;
import org.covertune.format.Json;
import org.covertune.format.Lines;
import org.covertune.format.ProblemFile;
import org.covertune.format.Tell;
import org.covertune.format.Text;

/**
 * Serves the Python comparisons from one warm JVM, a JSON line a request:
 *
 * <ul>
 *   <li>{@code problem} and {@code evaluations}: the result once they are told;
 *   <li>{@code problem} alone: a trial a line, each answered by an evaluation, then the result;
 *   <li>{@code paper}, P1 or a number of Rosenbrock variables: that run, and its warm time.
 * </ul>
 */
public final class PipeOptimizer {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final long TIMING_NANOS = 4_000_000_000L;

  private PipeOptimizer() {}

  public static void main(String[] args) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      JsonNode request = MAPPER.readTree(line);
      System.out.println(
          request.has("paper") ? paper(request.get("paper")) : optimize(request, in));
    }
  }

  private static JsonNode optimize(JsonNode request, BufferedReader in) throws IOException {
    Optimizer optimizer =
        Optimizer.of(
            ProblemFile.parse(new Text("problem.json", request.get("problem").toString())));
    for (JsonNode line : request.path("evaluations")) {
      Tell tell = Lines.readTell("evaluations", line.toString(), optimizer.problem());
      optimizer.tell(tell.x().orElseThrow(), tell.evaluation());
    }
    long waiting = 0;
    long start = System.nanoTime();
    double cpuStart = cpuSeconds();
    ArrayNode trialCpuSeconds = MAPPER.createArrayNode();
    while (!request.has("evaluations") && !optimizer.isDone()) {
      double before = cpuSeconds();
      Trial trial = optimizer.ask();
      long asked = System.nanoTime();
      System.out.println(Lines.write(trial, optimizer.problem()));
      Tell tell = Lines.readTell("answer", in.readLine(), optimizer.problem());
      waiting += System.nanoTime() - asked;
      optimizer.tell(trial, tell.evaluation());
      trialCpuSeconds.add(cpuSeconds() - before);
    }
    double seconds = (System.nanoTime() - start - waiting) / 1e9;
    double cpu = cpuSeconds() - cpuStart;
    return Json.result(optimizer.result(), optimizer.problem())
        .put("seconds", seconds)
        .put("cpuSeconds", cpu)
        .set("trialCpuSeconds", trialCpuSeconds);
  }

  private static double cpuSeconds() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
  }

  private static JsonNode paper(JsonNode name) throws IOException {
    PaperProblem problem =
        name.isInt() ? PaperProblems.rosenbrock(name.asInt()) : PaperProblems.benchmark(1, false);
    meanSeconds(problem);
    ObjectNode answer = MAPPER.createObjectNode().put("seconds", meanSeconds(problem));
    answer.set("problem", ProblemFile.toJson(problem.settings()));
    ArrayNode evaluations = answer.putArray("evaluations");
    ArrayNode bounds = answer.putArray("bounds");
    for (Observation observation : problem.run().history()) {
      evaluations.add(
          MAPPER.readTree(Lines.write(Tell.at(observation.x(), observation.evaluation()))));
      bounds.add(observation.bound().orElseThrow());
    }
    return answer;
  }

  private static double meanSeconds(PaperProblem problem) {
    long start = System.nanoTime();
    int runs = 0;
    for (; System.nanoTime() - start < TIMING_NANOS; runs++) {
      problem.run();
    }
    return (System.nanoTime() - start) / 1e9 / runs;
  }
}
