package org.covertune.report;

import static org.covertune.report.page.Numbers.count;
import static org.covertune.report.page.Numbers.format;

import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.Certificate;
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

/** The top of a study's report, in words that claim no more than its certificate supports. */
final class StudyVerdict {
  private final Settings settings;
  private final Result result;
  private final boolean minimizes;
  private final boolean proven;
  private final boolean isSmooth;

  StudyVerdict(Optimizer optimizer) {
    settings = optimizer.settings();
    result = optimizer.result();
    isSmooth = optimizer.isSmooth();
    minimizes = result.direction() == Direction.MINIMIZE;
    proven = result.certificate() == Certificate.PROVEN;
  }

  void addTo(Page page) {
    page.tiles(tiles()).paragraph(outcome());
    result
        .best()
        .filter(best -> best.constraints().length > 0)
        .ifPresent(best -> constraints(page, best));
    certificate(page);
  }

  private List<Tile> tiles() {
    List<Tile> tiles = new ArrayList<>();
    tiles.add(
        result
            .best()
            .map(
                best -> new Tile("Best value", value(best), Tone.INK, "trial " + best.trial().id()))
            .orElse(new Tile("Best value", "none", Tone.MUTED, "no feasible evaluation")));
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
    if (result.best().isEmpty()) {
      return "No point that meets every constraint was found in " + evaluations + ".";
    }
    if (result.estimate().isPresent()) {
      return "The values are noisy. After %s, the point believed best gives %s: a regression's estimate and its standard error."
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
    double[] values = best.constraints();
    String nearly = "met within " + format(settings.constraintTolerance());
    page.table(
        List.of("Constraint", "At the best point", "Limit", ""),
        IntStream.range(0, values.length)
            .mapToObj(
                k ->
                    List.of(
                        Html.text(settings.problem().constraints().get(k).name()),
                        Html.text(format(values[k])),
                        Html.text("≤ 0"),
                        Html.badge(Tone.GREEN, values[k] <= 0 ? "met" : nearly)))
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
    } else if (!isSmooth) {
      page.callout(
          Tone.MUTED,
          "Nothing is proven.",
          "There is no bound on a function that is noisy or moves in steps."
              + (result.status() == Status.OPTIMAL || result.status() == Status.INFEASIBLE
                  ? " Every point was evaluated once, so the status holds unless it is noisy."
                  : ""));
    } else if (claim.isEmpty()) {
      page.callout(
          Tone.MUTED,
          "Nothing is proven yet.",
          "There is no bound so far: it takes a gradient, or a full set of finite-difference"
              + " probes.");
    } else if (proven) {
      page.callout(
          Tone.GREEN,
          "Proven, if your curvature constants are true:",
          claim
              + " No evaluation contradicts the constants, but evaluations cannot confirm them."
              + " With a false constant, or noisy values or gradients, this may be wrong."
              + (settings.problem().hasCurvatureEverywhere()
                  ? " Those that you marked everywhere must be true outside the domain too."
                  : ""));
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
        .map(
            each ->
                format(each.value(), Numbers.digits(each.value(), each.standardError()))
                    + " ± "
                    + format(each.standardError(), 2))
        .orElse(
            format(best.objective(), Numbers.digits(best.objective(), settings.gapTolerance())));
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
