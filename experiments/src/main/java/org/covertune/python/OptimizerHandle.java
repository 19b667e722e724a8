package org.covertune.python;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.covertune.Observation;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.Json;
import org.covertune.format.Lines;
import org.covertune.format.ProblemFile;
import org.covertune.format.Readings;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.report.Report;

/** Python's {@code Optimizer}. */
final class OptimizerHandle implements Handle {
  private final Settings settings;
  private final Problem problem;
  private final Trials trials;
  private final Handout<Trial> handout = new Handout<>();

  /** Whether {@code params} says more than {@code x} does, and so is worth its time. */
  private final boolean needsParams;

  OptimizerHandle(Request request) {
    settings = ProblemFile.parse(request.document("the problem"));
    problem = settings.problem();
    needsParams =
        !problem.domain().variables().stream()
            .allMatch(variable -> variable.isPlain() && variable.when().isEmpty());
    trials = Trials.open(settings, request.path("study"));
  }

  @Override
  public JsonNode answer(Request request) {
    ObjectNode reply = Wire.object();
    switch (request.call()) {
      case "optimizer" -> reply.set("problem", ProblemFile.toJson(settings));
      case "ask" -> reply.set("trials", json(ask(request)));
      case "replay" -> reply.set("trial", json(trials.optimizer().replayAsk(request.vector("x"))));
      case "tell" -> tell(request);
      case "budget" -> trials.setBudget(request.integer("budget"));
      case "result" -> reply.set("result", Json.result(trials.result(), problem));
      case "pending" -> reply.set("trials", json(trials.pending()));
      case "history" ->
          reply.putArray("rows").addAll(trials.history().stream().map(this::json).toList());
      case "certificate" -> trials.optimizer().writeCertificate(Path.of(request.text("path")));
      case "report" ->
          Report.write(trials.optimizer(), request.text("title"), Path.of(request.text("path")));
      default -> throw new IllegalStateException("An optimizer has no call " + request.call());
    }
    if (trials instanceof Trials.InMemory own) {
      // Nobody else can change it, so Python need not ask.
      reply.put("done", own.optimizer().isDone());
    }
    return reply;
  }

  private List<Trial> ask(Request request) {
    return handout.ask(
        request,
        trial -> trials.pending().contains(trial),
        () -> request.has("count") ? trials.ask(request.integer("count")) : trials.askBatch());
  }

  private void tell(Request request) {
    Evaluation evaluation =
        request.has("failed") ? Evaluation.failed(request.text("failed")) : evaluation(request);
    if (request.has("trial")) {
      trials.tell(new Trial(request.integer("trial"), request.vector("x")), evaluation);
    } else {
      trials.tell(request.vector("x"), evaluation);
    }
  }

  /** The values and the rows of gradients are the objectives', and then the constraints'. */
  private Evaluation evaluation(Request request) {
    double[] values = request.vector("values");
    int objectives = request.integer("objectives");
    requireCount("objective values", objectives, problem.objectiveCount());
    requireCount("constraint values", values.length - objectives, problem.constraints().size());
    double[][] gradients =
        request.has("gradients") ? request.matrix("gradients") : new double[values.length][0];
    requireCount(
        "gradients of constraints", gradients.length - objectives, values.length - objectives);
    Readings readings = new Readings(problem);
    for (int i = 0; i < values.length; i++) {
      readings.add(values[i], gradients[i]);
    }
    return readings.evaluation();
  }

  private static void requireCount(String what, int given, int needed) {
    if (given != needed) {
      throw new IllegalArgumentException(
          "the number of %s is %s, but the problem has %s; give one for each, in the problem's order"
              .formatted(what, given, needed));
    }
  }

  private ArrayNode json(List<Trial> list) {
    return Wire.object().arrayNode().addAll(list.stream().map(this::json).toList());
  }

  private ObjectNode json(Trial trial) {
    ObjectNode json = Wire.object().put("trial", trial.id()).putPOJO("x", trial.x());
    return needsParams ? json.put("line", Lines.write(trial, problem)) : json;
  }

  private ObjectNode json(Observation seen) {
    Evaluation evaluation = seen.evaluation();
    ObjectNode json = json(seen.trial()).put("feasible", seen.feasible());
    json.putPOJO("standing", new double[] {orNaN(seen.bestValue()), orNaN(seen.bound())});
    if (evaluation.isFailed()) {
      return json.put("failed", evaluation.failure().orElseThrow());
    }
    return json.putPOJO("objectives", seen.objectives()).putPOJO("constraints", seen.constraints());
  }

  private static double orNaN(OptionalDouble number) {
    return number.orElse(Double.NaN);
  }

  @Override
  public void close() {
    trials.close();
  }
}
