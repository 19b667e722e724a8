package org.covertune.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.covertune.Estimate;
import org.covertune.FrontPoint;
import org.covertune.Gradients;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Strategy;
import org.covertune.Trial;
import org.covertune.experiment.PaperProblem;
import org.covertune.experiment.PaperProblems;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.report.page.Numbers;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StudyReportTest {
  private static final String PROGRESS = "Best value and bound";
  private static final String PLANE = "Queries and the region ruled out";

  @TempDir Path directory;

  private Path write(String name, Optimizer optimizer) {
    Path file = directory.resolve(name + ".html");
    Report.write(optimizer, name, file);
    return file;
  }

  private static double[] column(
      List<Observation> history, Predicate<Observation> kept, ToDoubleFunction<Observation> value) {
    return history.stream().filter(kept).mapToDouble(value).toArray();
  }

  private static double last(double[] values) {
    return values[values.length - 1];
  }

  @Test
  void chartsHoldAStoredStudysData() {
    PaperProblem problem = PaperProblems.benchmark(7, false);
    Path file = directory.resolve("p7.db");
    List<Observation> history;
    double bound;
    try (Study study = Study.create(file, problem.settings().toBuilder().budget(90).settings())) {
      for (List<Trial> next = study.ask(1); !next.isEmpty(); next = study.ask(1)) {
        Trial trial = next.get(0);
        boolean fails = trial.id() == 11 || trial.id() == 40;
        study.tell(
            trial, fails ? Evaluation.failed("diverged") : problem.function().apply(trial.x()));
      }
      history = study.history();
      bound = study.result().bound().orElseThrow();
      Report.write(file, Report.defaultFile(file));
    }
    Predicate<Observation> infeasible = it -> !it.feasible() && !it.evaluation().isFailed();
    double[] values = column(history, Observation::feasible, Observation::objective);
    for (int width : new int[] {1200, 360}) {
      Browser page = Browser.open(directory.resolve("p7.html"), width);
      assertThat(page.y(PROGRESS, "Feasible")).containsExactly(values);
      assertThat(page.x(PROGRESS, "Infeasible"))
          .containsExactly(column(history, infeasible, it -> it.trial().id() + 1));
      assertThat(page.x(PROGRESS, "Failed")).containsExactly(12, 41);
      assertThat(last(page.y(PROGRESS, "Lower bound"))).isEqualTo(bound);
      assertThat(last(page.y(PROGRESS, "Best so far")))
          .isEqualTo(DoubleStream.of(values).min().orElseThrow());
      double[] violations = column(history, infeasible, it -> it.constraints()[0]);
      assertThat(page.y("H", "Infeasible")).containsExactly(violations);
      assertThat(page.x("Trade-off with H", "Infeasible")).containsExactly(violations);
      assertThat(page.y(PLANE, "Feasible"))
          .containsExactly(column(history, Observation::feasible, it -> it.x()[1]));
      assertThat(page.text()).contains("Budget spent", "diverged\t2", "Cannot beat the best");
    }
  }

  @Test
  void aNoisyRunShowsItsEstimateAndItsKindsOfVariables() throws IOException {
    Problem problem =
        Problem.builder()
            .variable(new Variable("rate", 1e-4, 1).onLogScale())
            .variable(Variable.integer("layers", 1, 4))
            .variable(Variable.categorical("solver", List.of("adam", "sgd")))
            .build();
    Optimizer optimizer =
        Optimizer.builder(problem)
            .gradients(Gradients.FINITE_DIFFERENCE)
            .noisy(true)
            .budget(25)
            .build();
    Random random = new Random(0);
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      double[] x = trial.x();
      optimizer.tell(trial, Evaluation.of(x[0] + 3 * x[1] - 5 * x[2] + random.nextGaussian() / 4));
    }
    Estimate estimate = optimizer.result().estimate().orElseThrow();
    String text = Files.readString(write("noisy", optimizer)).replaceAll("(<[^<>]*>\\s*)+", "\t");
    assertThat(text)
        .contains(
            Numbers.estimate(estimate.value(), 6, estimate.standardError()),
            "luckiest draw",
            "log scale",
            "layers\t1\t1 to 4",
            "solver\tsgd\tadam, sgd")
        .doesNotContain("Lower bound", "Proven");
  }

  @Test
  void aFrontIsDrawnForEachPairOfObjectives() {
    Problem problem =
        Problem.builder()
            .variable(Variable.categorical("web", List.of("solid", "<i>ribbed")))
            .variable(Variable.integer("ribs", 1, 4).when("web", "<i>ribbed"))
            .variable(new Variable("depth", 1, 5).withStep(0.25))
            .objective("mass", Direction.MINIMIZE)
            .objective("stiffness", Direction.MAXIMIZE)
            .objective("<b>cost", Direction.MINIMIZE)
            .subjectTo("height", Curvature.unknown())
            .build();
    for (boolean isNoisy : new boolean[] {false, true}) {
      Optimizer optimizer = Optimizer.builder(problem).noisy(isNoisy).budget(30).build();
      Random random = new Random(0);
      while (!optimizer.isDone()) {
        Trial trial = optimizer.ask();
        double ribs = trial.x()[0] * trial.x()[1];
        double depth = trial.x()[2];
        double stiffness = depth * (depth + ribs) + (isNoisy ? random.nextGaussian() : 0);
        optimizer.tell(
            trial,
            ribs == 4
                ? Evaluation.failed("buckled")
                : Evaluation.ofObjectives(depth + ribs / 4, stiffness, depth + ribs * ribs)
                    .withConstraint(depth - 4));
      }
      List<FrontPoint> front = optimizer.result().front();
      Browser page = Browser.open(write("front-" + isNoisy, optimizer), isNoisy ? 360 : 1200);
      assertThat(page.charts()).contains("<b>cost against mass", "<b>cost against stiffness");
      assertThat(page.y("stiffness against mass", "Front"))
          .hasSizeGreaterThan(5)
          .containsExactly(front.stream().mapToDouble(point -> point.objectives()[1]).toArray());
      page.run("document.querySelectorAll('details').forEach(each => each.open = true)");
      assertThat(page.text())
          .contains("no bound on a front", "<i>ribbed")
          .doesNotContain("Lower bound", "Best value");
      assertThat(page.text().contains("±")).isEqualTo(isNoisy);
    }
  }

  @Test
  void theHatchingIsWhereAConstraintIsKnownToBeBroken() {
    Problem problem =
        Problem.builder()
            .variable("a", 0, 4)
            .variable("fixed", 3, 3)
            .variable("b", 0, 4)
            .maximize(Curvature.lipschitz(0))
            .subjectTo("b - 3", Curvature.lipschitz(0))
            .linear(new double[] {1, 0, 0}, 3)
            .build();
    Optimizer optimizer = Optimizer.builder(problem).build();
    optimizer.tell(new double[] {2, 3, 1}, Evaluation.of(1, 0, 0, 1).withConstraint(-2, 0, 0, 1));
    Browser page = Browser.open(write("regions", optimizer), 1200);
    // The number of pixels near a point that are red, and that are too dark for the contours.
    String census =
        """
        (() => {
          const [x, y] = [plot.valToPos(argument[0], 'x', true), plot.valToPos(argument[1], 'y', true)];
          const {data} = plot.ctx.getImageData(x - 7, y - 7, 14, 14);
          const kinds = new Set();
          for (let i = 0; i < data.length; i += 4) {
            const [red, blue] = [data[i], data[i + 2]];
            if (data[i + 3] > 0 && blue < 170) kinds.add(red > 170 ? 'red' : red > 60 ? 'grey' : 'black');
          }
          return [...kinds].join();
        })()""";
    assertThat(page.plot(PLANE, census, List.of(1, 3.5))).isEqualTo("red");
    assertThat(page.plot(PLANE, census, List.of(1, 2))).isEqualTo("");
    assertThat(page.plot(PLANE, census, List.of(1, 0.5))).isEqualTo("grey");
    assertThat(page.plot(PLANE, census, List.of(3.5, 2))).isEqualTo("black");
  }

  @Test
  void theMinorantAndMajorantEncloseTheFunction() {
    PaperProblem problem = PaperProblems.example2();
    Browser page = Browser.open(write("example2", problem.run()), 1200);
    double[] xs = page.x("Objective", "Minorant");
    double[] below = page.y("Objective", "Minorant");
    double[] above = page.y("Objective", "Majorant");
    assertThat(xs).startsWith(-10).endsWith(10);
    int touches = 0;
    for (int i = 0; i < xs.length; i++) {
      double value = problem.function().apply(new double[] {xs[i]}).objective().value();
      assertThat(value).isBetween(below[i] - 1e-9, above[i] + 1e-9);
      touches += above[i] - below[i] < 1e-9 ? 1 : 0;
    }
    assertThat(touches).isGreaterThanOrEqualTo(problem.run().history().size());
    assertThat(page.charts()).contains("Constraint H");
  }

  /** Between flat points at -1 and 1, single cuts reach -0.5 and a smooth function -0.25. */
  @Test
  void theEnvelopeIsThatOfTheBoundInUse() {
    for (boolean everywhere : new boolean[] {false, true}) {
      Curvature range = new Curvature(-1, 1, everywhere);
      Optimizer optimizer =
          Optimizer.builder(Problem.builder().variable("x", -1, 1).minimize(range).build()).build();
      optimizer.tell(new double[] {-1}, Evaluation.of(0, 0));
      optimizer.tell(new double[] {1}, Evaluation.of(0, 0));
      Browser page = Browser.open(write("flat-" + everywhere, optimizer), 1200);
      assertThat(DoubleStream.of(page.y("Objective", "Minorant")).min().orElseThrow())
          .isCloseTo(everywhere ? -0.25 : -0.5, within(1e-4))
          .isCloseTo(optimizer.result().bound().orElseThrow(), within(0.03));
    }
  }

  @Test
  void namesStayText() {
    String name = "</script><b>\"&amp;<!--<script>$1%s\u2028<img src=x onerror=alert(1)>";
    Problem problem =
        Problem.builder()
            .variable(name, 0, 1)
            .variable("W".repeat(300), 0, 1)
            .subjectTo(name, Curvature.unknown())
            .build();
    Optimizer optimizer = Optimizer.builder(problem).build();
    optimizer.tell(optimizer.ask(), Evaluation.of(1, 1, 1).withConstraint(-1, 1, 1));
    optimizer.tell(optimizer.ask(), Evaluation.failed("</td><b>\ud800"));
    Path file = directory.resolve("names.html");
    Report.write(optimizer, "</title>" + name, file);
    Browser page = Browser.open(file, 360);
    assertThat(page.run("return document.querySelectorAll('b, img').length")).isEqualTo(0L);
    assertThat(page.run("return document.querySelector('h1').textContent"))
        .isEqualTo("</title>" + name);
    assertThat(page.plot(PLANE, "plot.axes[0].label", "")).isEqualTo(name);
    assertThat(page.y(name, "Feasible")).containsExactly(-1);
    assertThat(page.text()).contains("</td><b>");
  }

  @Test
  void aHundredThousandEvaluationsAreAllThereInASmallFile() throws IOException {
    PaperProblem problem = PaperProblems.benchmark(7, true);
    // Generous constants keep the optimizer's own share of this test small.
    Curvature generous = Curvature.lipschitz(10_000);
    Optimizer optimizer =
        Optimizer.builder(
                Problem.builder()
                    .variable("x1", -10, 10)
                    .variable("x2", -10, 10)
                    .minimize(generous)
                    .subjectTo("H", generous)
                    .build())
            .build();
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      double[] x = {random.nextDouble(-10, 10), random.nextDouble(-10, 10)};
      optimizer.tell(x, problem.function().apply(x));
    }
    Path file = write("large", optimizer);
    assertThat(Files.size(file)).isLessThan(8 << 20);
    Browser page = Browser.open(file, 1200);
    assertThat(page.y(PROGRESS, "Feasible"))
        .isEqualTo(column(optimizer.history(), Observation::feasible, Observation::objective));
    assertThat(page.x(PLANE, "Infeasible")).hasSize(optimizer.result().infeasibleEvaluations());
  }

  @Test
  void aStudyWithoutAResultSaysSo() {
    Optimizer optimizer = Optimizer.of(PaperProblems.benchmark(7, true).settings());
    assertThat(Browser.open(write("empty", optimizer), 600).text())
        .contains("Nothing has been evaluated yet", "Nothing is proven yet");
    optimizer.tell(optimizer.ask(), Evaluation.failed("no licence"));
    assertThat(Browser.open(write("failed", optimizer), 600).text())
        .contains("1 evaluation failed and none succeeded", "no licence");
  }

  @Test
  void theWordsClaimNoMoreThanTheCertificate() throws IOException {
    PaperProblem p7 = PaperProblems.benchmark(7, true);
    assertThat(words(p7.run()))
        .contains("Optimal", "Proven, if your", "no feasible point has a value below 0.")
        .contains("The proof was verified", "covertune verify FILE")
        .doesNotContain("estimate");
    assertThat(words(p7.run(builder -> builder.guessedConstants(true))))
        .contains("An estimate, not a proof", "estimated, not proven")
        .doesNotContain("Proven", "was verified");
    assertThat(words(PaperProblems.rosenbrock(2).run()))
        .contains("The certificate is void", "Contradiction: trials")
        .doesNotContain("Optimal", "Proven", "Lower bound", "no feasible point has");
    assertThat(words(PaperProblems.infeasible().run()))
        .contains("Whether a feasible point exists is still open")
        .doesNotContain(">Infeasible<");
    assertThat(words(PaperProblems.infeasible().run(builder -> builder.budget(2000))))
        .contains("Proven, if your", "no point of the domain meets every constraint")
        .contains("The proof was verified");
  }

  /** With no gap tolerance, the checker has no room for the rounding of a point near 1e12. */
  @Test
  void aProofThatFailsIsNotCalledProven() throws IOException {
    Problem.Builder problem = Problem.builder().variable("x", 1e12, 1e12 + 1);
    Optimizer optimizer =
        Optimizer.builder(problem.minimize(Curvature.lipschitz(2).everywhere()).build())
            .gapTolerance(0)
            .build();
    optimizer.tell(new double[] {1e12}, Evaluation.of(0, -1));
    optimizer.tell(new double[] {1e12 + 1}, Evaluation.of(0, 1));
    assertThat(words(optimizer))
        .contains("The proof failed its check", "cannot be proved near")
        .doesNotContain("Proven", "was verified", "too large");
  }

  @Test
  void onlyALimitMakesAProofTooLarge() {
    assertThat(ProofCheck.of(PaperProblems.rosenbrock(2).run(b -> b.budget(9))).text())
        .contains("was not checked", "has no certificate")
        .doesNotContain("too large");
  }

  @Test
  void aProofThatIsNotCheckedIsNotCalledVerified() throws IOException {
    Problem problem = Problem.builder().variable("x", 0, 1).minimize(Curvature.atLeast(0)).build();
    Optimizer optimizer = Optimizer.builder(problem).build();
    optimizer.tell(new double[] {0}, Evaluation.of(0, 1));
    for (int i = 1; i <= 10_000; i++) {
      optimizer.tell(new double[] {i / 1e4}, Evaluation.failed("off"));
    }
    assertThat(words(optimizer)).contains("too large to check").doesNotContain("was verified");
  }

  @Test
  void aPrintedBoundIsRoundedOutwards() throws IOException {
    Problem problem =
        Problem.builder().variable("x", 0, 1).maximize(Curvature.lipschitz(0)).build();
    Optimizer optimizer = Optimizer.builder(problem).strategy(Strategy.COVERING).build();
    optimizer.tell(new double[] {0}, Evaluation.of(0, 1.0000001));
    assertThat(words(optimizer)).contains("a value above 1.00001,", "by more than 1.01.");
  }

  /** The markup above the first section. */
  private String words(Optimizer optimizer) throws IOException {
    String html = Files.readString(write("words", optimizer));
    return html.substring(html.indexOf("<main>"), html.indexOf("<h2>"));
  }
}
