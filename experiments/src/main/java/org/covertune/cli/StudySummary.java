package org.covertune.cli;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.covertune.Appraisal;
import org.covertune.Certificate;
import org.covertune.Estimate;
import org.covertune.FrontPoint;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.format.Json;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.problem.Constraint;
import org.covertune.problem.Objective;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.study.Study;
import picocli.CommandLine.Model.CommandSpec;

/** Says where a study stands, in words that claim no more than its certificate supports. */
final class StudySummary {
  private static final int DIGITS = 7;
  private static final int LISTED = 12;

  private StudySummary() {}

  static void print(CommandSpec spec, Study study, boolean json) {
    Optimizer optimizer = study.optimizer();
    Result result = optimizer.result();
    if (json) {
      Terminal.printJson(spec, Json.result(result, study.problem()));
      return;
    }
    PrintWriter out = spec.commandLine().getOut();
    boolean training = !study.identity().isEmpty();
    study.identity().forEach((field, value) -> row(out, field, Text.shorten(value)));
    row(out, "status", Json.word(result.status()) + verdict(result, training, optimizer));
    if (study.problem().hasFront()) {
      printFront(out, study.problem(), result);
    } else {
      result
          .best()
          .ifPresentOrElse(
              best -> printBest(out, study.problem(), best, result),
              () -> printNoBest(out, study.problem(), result));
    }
    result.start().ifPresent(start -> printStart(out, study.problem(), start, result));
    if (training) {
      if (result.best().filter(best -> best.constraints().length > 0).isPresent()) {
        row(out, "", "Each of these is the excess over its limit, which is kept at 0 or less.");
      }
      row(out, "", "The best evaluation may be lucky; the returned policy is in result.json.");
    }
    printBound(out, result);
    row(
        out,
        "evaluations",
        result.evaluations()
            + " ("
            + result.infeasibleEvaluations()
            + " infeasible, "
            + result.failedEvaluations()
            + " failed)");
    List<String> pending =
        optimizer.pending().stream().map(trial -> "trial " + trial.id()).toList();
    if (!pending.isEmpty()) {
      row(out, "pending", list(pending));
    }
    String meaning =
        study.problem().hasFront()
            ? "there is no bound on a front of several objectives"
            : optimizer.isSmooth()
                ? meaning(result.certificate())
                : "there is no bound on a function that is noisy or moves in steps";
    row(out, "certificate", Json.word(result.certificate()) + ": " + meaning);
    result.contradictions().forEach(contradiction -> row(out, "", contradiction.message()));
  }

  /** A few words for the progress bar. */
  static String brief(Result result) {
    return result
        .best()
        .map(best -> "best " + value(best, result))
        .orElse(result.front().isEmpty() ? "" : "front of " + result.front().size());
  }

  private static String value(Observation best, Result result) {
    return result.estimate().map(StudySummary::estimate).orElse(number(best.objective()));
  }

  /** How many of the lines that a command read were new to the study. */
  static String stored(List<Tell> tells, int added) {
    long failed = tells.stream().filter(tell -> tell.evaluation().isFailed()).count();
    return "Stored "
        + added
        + (added == 1 ? " evaluation" : " evaluations")
        + (added < tells.size() ? "; " + (tells.size() - added) + " stored before" : "")
        + (failed > 0 ? "; " + failed + " failed." : ".");
  }

  private static void printBest(PrintWriter out, Problem problem, Observation best, Result result) {
    boolean isNoisy = result.estimate().filter(each -> each.standardError() > 0).isPresent();
    String draw = isNoisy ? ", whose noisy value was " + number(best.objective()) : "";
    row(out, "best", value(best, result) + " (trial " + best.trial().id() + draw + ")");
    printPoint(out, problem, best, result.constraintEstimates());
  }

  /** A long front shows its ends, and points at even places between them. */
  private static void printFront(PrintWriter out, Problem problem, Result result) {
    List<FrontPoint> front = result.front();
    if (front.isEmpty()) {
      int valued = result.evaluations() - result.failedEvaluations();
      String why =
          valued > result.infeasibleEvaluations()
              ? ": under this noise, no point is confirmed to meet the constraints"
              : valued > 0 ? ": no evaluation meets the constraints" : "";
      row(out, "front", "none" + why);
      return;
    }
    int shown = Math.min(LISTED, front.size());
    String count = front.size() + (front.size() == 1 ? " point" : " points");
    row(
        out,
        "front",
        count
            + (shown < front.size() ? ", of which " + shown + " follow; --json has them all" : ""));
    List<String> names = problem.objectives().stream().map(Objective::name).toList();
    for (int i = 0; i < shown; i++) {
      FrontPoint point = front.get(i * (front.size() - 1) / Math.max(1, shown - 1));
      IntFunction<String> value =
          k ->
              point.estimates().isEmpty()
                  ? number(point.objectives()[k])
                  : estimate(point.estimates().get(k));
      row(
          out,
          "trial " + point.observation().trial().id(),
          named(names, value) + " at " + place(problem, point.observation().x()));
    }
  }

  /** The variables that apply. */
  private static String place(Problem problem, double[] x) {
    List<Variable> variables = problem.domain().variables();
    int[] shown =
        IntStream.range(0, x.length).filter(i -> problem.domain().applies(i, x)).toArray();
    return named(
        Arrays.stream(shown).mapToObj(i -> variables.get(i).name()).toList(),
        k -> Text.shorten(variables.get(shown[k]).text(x[shown[k]], StudySummary::number)));
  }

  private static void printNoBest(PrintWriter out, Problem problem, Result result) {
    if (result.unconfirmed().isEmpty()) {
      String why = ": no evaluation meets the constraints";
      row(out, "best", "none" + (result.infeasibleEvaluations() > 0 ? why : ""));
      return;
    }
    Appraisal closest = result.unconfirmed().get();
    row(out, "best", "none: under this noise, no point is confirmed to meet the constraints");
    String trial =
        " (trial " + closest.observation().trial().id() + ", the likeliest to meet them)";
    row(out, "unconfirmed", estimate(closest.objective()) + trial);
    printPoint(out, problem, closest.observation(), closest.constraints());
  }

  private static void printStart(PrintWriter out, Problem problem, Appraisal start, Result result) {
    String standing =
        !start.feasible()
            ? "not confirmed to meet the constraints: "
                + constraints(problem, k -> estimate(start.constraints().get(k)))
            : result.best().equals(Optional.of(start.observation()))
                ? "returned, as no point has beaten it by more than the noise explains"
                : "beaten by more than the noise explains";
    row(out, "start", estimate(start.objective()) + " (" + standing + ")");
  }

  /** The estimates are empty without noise. */
  private static void printPoint(
      PrintWriter out, Problem problem, Observation point, List<Estimate> estimates) {
    row(out, "at", place(problem, point.x()));
    if (!problem.constraints().isEmpty()) {
      IntFunction<String> value =
          k -> estimates.isEmpty() ? number(point.constraints()[k]) : estimate(estimates.get(k));
      row(out, "constraints", constraints(problem, value));
    }
  }

  private static String constraints(Problem problem, IntFunction<String> values) {
    return named(problem.constraints().stream().map(Constraint::name).toList(), values);
  }

  private static String estimate(Estimate estimate) {
    return estimate.standardError() == 0
        ? number(estimate.value())
        : Figures.estimate(estimate.value(), estimate.standardError())
            + (Double.isInfinite(estimate.standardError()) ? " +/- unknown" : "");
  }

  /** Bounds are rounded outwards, so that what is printed still holds. */
  private static void printBound(PrintWriter out, Result result) {
    result.lowerBound().ifPresent(b -> row(out, "lower bound", number(b, RoundingMode.FLOOR)));
    result.upperBound().ifPresent(b -> row(out, "upper bound", number(b, RoundingMode.CEILING)));
    result.gap().ifPresent(gap -> row(out, "gap", number(gap, RoundingMode.CEILING)));
    result
        .gamma()
        .ifPresent(
            gamma -> {
              String limit = number(gamma, RoundingMode.CEILING);
              row(out, "gamma", limit + " (no point meets every constraint by more than this)");
            });
  }

  private static String verdict(Result result, boolean training, Optimizer optimizer) {
    boolean proven = result.certificate() == Certificate.PROVEN;
    String unproven =
        optimizer.isSmooth()
            ? " by an estimate, not a proof"
            : " unless the function is noisy: every point was evaluated";
    return switch (result.status()) {
      case RUNNING -> "";
      case OPTIMAL -> proven ? " within the gap" : unproven;
      case INFEASIBLE -> proven ? ": no point meets the constraints" : unproven;
      case BUDGET_EXHAUSTED ->
          training
              ? "; a larger --episodes on its train command continues it"
              : howToGoOn(result, optimizer.settings());
    };
  }

  private static String howToGoOn(Result result, Settings settings) {
    if (result.evaluations() >= settings.budget()) {
      return "; a larger --budget continues a stored study";
    }
    return settings.strategy() == Strategy.SAFE
        ? ": no further point is known to be safe; tell one that is strictly feasible"
        : ": no point is left to ask";
  }

  private static String meaning(Certificate certificate) {
    return switch (certificate) {
      case PROVEN -> "it follows from your curvature constants, which no evaluation contradicts";
      case ESTIMATED ->
          "a curvature constant was estimated or raised, so neither the bound nor the status is a"
              + " proof";
      case VOID -> "a contradicted curvature constant was kept, so the bound means nothing";
    };
  }

  private static String named(List<String> names, IntFunction<String> values) {
    List<String> pairs = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      pairs.add(Text.shorten(names.get(i)) + " = " + values.apply(i));
    }
    return list(pairs);
  }

  static String list(List<String> items) {
    String shown = String.join(", ", items.stream().limit(LISTED).toList());
    return items.size() > LISTED ? shown + " and " + (items.size() - LISTED) + " more" : shown;
  }

  private static String number(double value) {
    return number(value, RoundingMode.HALF_EVEN);
  }

  private static String number(double value, RoundingMode rounding) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(DIGITS, rounding)).stripTrailingZeros();
    return rounded.scale() < 0 && Math.abs(value) < 1e9
        ? rounded.toPlainString()
        : rounded.toString();
  }

  static void row(PrintWriter out, String label, String text) {
    out.println(label + " ".repeat(Math.max(1, 13 - label.length())) + text);
  }
}
