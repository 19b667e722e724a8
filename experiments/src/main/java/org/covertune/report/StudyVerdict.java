package org.covertune.report;

import static org.covertune.report.page.Numbers.count;
import static org.covertune.report.page.Numbers.format;

import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.covertune.Appraisal;
import org.covertune.Certificate;
import org.covertune.Estimate;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Status;
import org.covertune.problem.Direction;
import org.covertune.report.chart.HistoryCharts;
import org.covertune.report.page.Html;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;
import org.covertune.report.page.Page.Tile;
import org.covertune.report.page.Tone;
import org.jspecify.annotations.Nullable;

/** The top of a study's report, in words that claim no more than its certificate supports. */
final class StudyVerdict {
  private final Settings settings;
  private final Result result;
  private final boolean minimizes;
  private final boolean proven;
  private final boolean isSmooth;

  /** Null unless the result is proven and claims something. */
  private final @Nullable ProofCheck check;

  StudyVerdict(Optimizer optimizer) {
    settings = optimizer.settings();
    result = optimizer.result();
    isSmooth = optimizer.isSmooth();
    minimizes = result.direction() == Direction.MINIMIZE;
    boolean claimsProof = result.certificate() == Certificate.PROVEN;
    boolean hasClaim = result.bound().isPresent() || result.status() == Status.INFEASIBLE;
    check = claimsProof && hasClaim ? ProofCheck.of(optimizer) : null;
    proven = claimsProof && (check == null || !check.hasFailed());
  }

  void addTo(Page page) {
    page.tiles(tiles()).paragraph(outcome());
    result
        .best()
        .filter(best -> best.constraints().length > 0)
        .ifPresent(best -> constraints(page, best));
    result
        .unconfirmed()
        .ifPresent(
            point ->
                estimates(
                    page,
                    "At trial " + point.observation().trial().id(),
                    point.constraints(),
                    Html.badge(Tone.AMBER, "unconfirmed")));
    result.start().ifPresent(start -> page.paragraph(standing(start)));
    certificate(page);
  }

  private String standing(Appraisal start) {
    String score = "The start gives " + estimate(start.objective());
    if (!start.feasible()) {
      return score + ", and is not confirmed to meet the constraints.";
    }
    return score
        + (result.best().equals(Optional.of(start.observation()))
            ? ". It is the result, as no point has beaten it by more than the noise explains."
            : ". The best point has beaten it by more than the noise explains.");
  }

  private List<Tile> tiles() {
    List<Tile> tiles = new ArrayList<>();
    tiles.add(
        settings.problem().hasFront()
            ? new Tile(
                "Points on the front",
                count(result.front().size()),
                result.front().isEmpty() ? Tone.MUTED : Tone.INK,
                "")
            : result
                .best()
                .map(
                    best ->
                        new Tile("Best value", value(best), Tone.INK, "trial " + best.trial().id()))
                .orElse(
                    new Tile(
                        "Best value",
                        "none",
                        Tone.MUTED,
                        result.unconfirmed().isPresent()
                            ? "none confirmed feasible"
                            : "no feasible evaluation")));
    if (result.bound().isPresent() && result.certificate() != Certificate.VOID) {
      String detail =
          result.gap().isPresent() ? "gap " + roundedUp(result.gap().getAsDouble()) : "";
      tiles.add(new Tile(HistoryCharts.boundName(result), bound(), Tone.INK, detail));
    }
    String verdict = proven ? "proven" : "estimated, not proven";
    tiles.add(
        switch (result.status()) {
          case OPTIMAL -> new Tile("Status", "Optimal", proven ? Tone.GREEN : Tone.AMBER, verdict);
          case INFEASIBLE -> new Tile("Status", "Infeasible", Tone.RED, verdict);
          case RUNNING -> new Tile("Status", "Unfinished", Tone.BLUE, "the study can go on");
          case BUDGET_EXHAUSTED ->
              new Tile(
                  "Status",
                  result.evaluations() < settings.budget() ? "No point left" : "Budget spent",
                  Tone.AMBER,
                  "no verdict");
        });
    tiles.add(
        new Tile(
            "Evaluations",
            count(result.evaluations()),
            Tone.INK,
            count(result.infeasibleEvaluations())
                + " infeasible, "
                + count(result.failedEvaluations())
                + " failed"));
    return tiles;
  }

  private String outcome() {
    if (result.evaluations() == 0) {
      return "Nothing has been evaluated yet.";
    }
    String evaluations = count(result.evaluations(), "evaluation");
    if (result.failedEvaluations() == result.evaluations()) {
      return "There is no result: " + evaluations + " failed and none succeeded.";
    }
    if (result.unconfirmed().isPresent()) {
      return "The values are noisy. After %s, no point is confirmed to meet every constraint. The likeliest to meet them gives %s."
          .formatted(evaluations, estimate(result.unconfirmed().get().objective()));
    }
    if (!result.front().isEmpty()) {
      return "After %s, the front has %s. No other %s is as good as one of them in every objective.%s"
          .formatted(
              evaluations,
              count(result.front().size(), "point"),
              settings.problem().constraints().isEmpty() ? "point so far" : "feasible point so far",
              result.front().get(0).estimates().isEmpty()
                  ? ""
                  : " The values are noisy, so that is by their estimates. Each ± is a standard error.");
    }
    if (result.best().isEmpty()
        && result.evaluations() > result.failedEvaluations() + result.infeasibleEvaluations()) {
      return "The values are noisy. After "
          + evaluations
          + ", no point is confirmed to meet every constraint.";
    }
    if (result.best().isEmpty()) {
      return "No point that meets every constraint was found in " + evaluations + ".";
    }
    if (result.estimate().isPresent()) {
      return "The values are noisy. After %s, the point believed best gives %s. Each ± is a standard error."
          .formatted(evaluations, value(result.best().get()));
    }
    return "The "
        + (minimizes ? "lowest" : "highest")
        + " value found in "
        + evaluations
        + " is "
        + value(result.best().get())
        + (settings.problem().constraints().isEmpty()
            ? "."
            : ", among the points that meet every constraint.");
  }

  private void constraints(Page page, Observation best) {
    if (result.estimate().isPresent()) {
      estimates(
          page, "At the best point", result.constraintEstimates(), Html.badge(Tone.GREEN, "met"));
      return;
    }
    double[] values = best.constraints();
    String nearly = "met within " + format(settings.constraintTolerance());
    table(
        page,
        "At the best point",
        k -> format(values[k]),
        k -> Html.badge(Tone.GREEN, values[k] <= 0 ? "met" : nearly));
  }

  private void estimates(Page page, String heading, List<Estimate> estimates, Html badge) {
    table(page, heading, k -> estimate(estimates.get(k)), k -> badge);
  }

  private void table(
      Page page, String heading, IntFunction<String> value, IntFunction<Html> badge) {
    page.table(
        List.of("Constraint", heading, "Limit", ""),
        IntStream.range(0, settings.problem().constraints().size())
            .mapToObj(
                k ->
                    List.of(
                        Html.text(settings.problem().constraints().get(k).name()),
                        Html.text(value.apply(k)),
                        Html.text("≤ 0"),
                        badge.apply(k)))
            .toList());
  }

  private void certificate(Page page) {
    String claim = claim();
    if (result.certificate() == Certificate.VOID) {
      page.callout(
          Tone.RED,
          "The certificate is void.",
          "The evaluations contradict a curvature constant that was kept, so the bound means"
              + " nothing and a much better point may exist. The evaluated values stand.");
    } else if (!isSmooth || settings.problem().hasFront()) {
      page.callout(
          Tone.MUTED,
          "Nothing is proven.",
          (settings.problem().hasFront()
                  ? "There is no bound on a front of several objectives."
                  : "There is no bound on a function that is noisy or moves in steps.")
              + (result.status() == Status.OPTIMAL || result.status() == Status.INFEASIBLE
                  ? " Every point was evaluated, so the status holds unless it is noisy."
                  : ""));
    } else if (claim.isEmpty()) {
      page.callout(
          Tone.MUTED,
          "Nothing is proven yet.",
          "There is no bound so far: it takes a gradient, or a full set of finite-difference"
              + " probes.");
    } else if (check != null && check.hasFailed()) {
      page.callout(Tone.RED, "The proof failed its check:", check.text());
    } else if (check != null) {
      page.callout(
          Tone.GREEN,
          "Proven, if your curvature constants are true:",
          claim
              + " No evaluation contradicts the constants, but evaluations cannot confirm them."
              + " With a false constant, or noisy values or gradients, this may be wrong."
              + (settings.problem().hasCurvatureEverywhere()
                  ? " Those that you marked everywhere must be true outside the domain too."
                  : ""));
      page.paragraph(check.text());
    } else {
      page.callout(
          Tone.AMBER,
          "An estimate, not a proof:",
          claim
              + " This rests on a curvature constant that was guessed, estimated or raised to fit"
              + " the evaluations, so it may be wrong.");
    }
    result.contradictions().forEach(it -> page.paragraph("Contradiction: " + it.message() + "."));
  }

  /** What follows from the constants in force; empty if nothing does. */
  private String claim() {
    if (result.status() == Status.INFEASIBLE) {
      return "no point of the domain meets every constraint.";
    }
    if (result.bound().isEmpty()) {
      return "";
    }
    String claim = "no feasible point has a value " + (minimizes ? "below " : "above ") + bound();
    if (result.gap().isPresent()) {
      double gap = Math.max(0, result.gap().getAsDouble());
      return claim + ", so none beats the best value by more than " + roundedUp(gap) + ".";
    }
    if (result.gamma().isPresent()) {
      claim +=
          ", and none meets every constraint by more than "
              + roundedUp(result.gamma().getAsDouble());
    }
    return claim + ". Whether a feasible point exists is still open.";
  }

  private String value(Observation best) {
    return result
        .estimate()
        .map(StudyVerdict::estimate)
        .orElse(
            format(best.objective(), Numbers.digits(best.objective(), settings.gapTolerance())));
  }

  static String estimate(Estimate estimate) {
    double error = estimate.standardError();
    if (error == 0 || Double.isInfinite(error)) {
      return format(estimate.value()) + (error == 0 ? "" : " ± an unknown error");
    }
    return format(estimate.value(), Numbers.digits(estimate.value(), error))
        + " ± "
        + format(error, 2);
  }

  private String bound() {
    double bound = result.bound().orElseThrow();
    int digits = Numbers.digits(bound, Math.max(settings.gapTolerance(), result.gap().orElse(0)));
    return format(bound, digits, minimizes ? RoundingMode.FLOOR : RoundingMode.CEILING);
  }

  private static String roundedUp(double value) {
    return format(value, 3, RoundingMode.CEILING);
  }
}
