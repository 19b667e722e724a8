package org.covertune;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import org.covertune.certificate.CertificateWriter;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.strategy.AutoPointSearch;
import org.covertune.strategy.CoveringPointSearch;
import org.covertune.strategy.Dispatcher;
import org.covertune.strategy.NoiseAwarePointSearch;
import org.covertune.strategy.Occupancy;
import org.covertune.strategy.PointSearch;
import org.covertune.strategy.Query;
import org.covertune.strategy.SafePointSearch;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;
import org.jspecify.annotations.Nullable;

/**
 * Optimizes a function that the caller evaluates, and bounds how far the best point is from the
 * global optimum.
 *
 * <pre>{@code
 * Problem problem = Problem.builder()
 *     .variable("x", -10, 10)
 *     .minimize(Curvature.lipschitz(1.2))
 *     .build();
 * Optimizer optimizer = Optimizer.builder(problem).gapTolerance(1e-4).build();
 * while (!optimizer.isDone()) {
 *   Trial trial = optimizer.ask();
 *   double x = trial.x()[0];
 *   optimizer.tell(trial, Evaluation.of(Math.sin(x) + x * x / 10, Math.cos(x) + x / 5));
 * }
 * Result result = optimizer.result(); // OPTIMAL, PROVEN, near x = -1.306
 * }</pre>
 *
 * <p>Its state depends only on its settings and the order of its asks, tells and budget changes. A
 * call that throws changes nothing. It is not thread-safe: evaluate in parallel, but ask and tell
 * from one thread at a time.
 */
public final class Optimizer {
  private record Pending(Trial trial, TrialGroup group, int index) {}

  private final Problem problem;
  private final CoordinateMap coordinates;
  private final Model model;
  private final Dispatcher dispatcher;
  private final Scoreboard scoreboard;
  private final Map<Integer, Pending> pending = new LinkedHashMap<>();
  private Settings settings;
  private int trialCount;

  /** The latest query's trials, some of which may still have to be handed out. */
  private @Nullable TrialGroup open;

  private Optimizer(Settings settings) {
    this.settings = settings;
    problem = settings.problem();
    coordinates = settings.coordinates();
    model = Translation.model(settings);
    Occupancy occupancy = new Occupancy(model, settings.seed());
    boolean first = settings.feasibilityFirst();
    double[] start = settings.start().map(coordinates::point).orElse(null);
    NoiseAwarePointSearch auto =
        settings.strategy() == Strategy.AUTO && !coordinates.axes().isEmpty()
            ? new NoiseAwarePointSearch(
                model,
                coordinates,
                occupancy,
                new NoiseAwarePointSearch.Options(
                    first, usesDifferences(), start, settings.budget()))
            : null;
    PointSearch search =
        switch (settings.strategy()) {
          case AUTO -> auto != null ? auto : new AutoPointSearch(model, occupancy, first);
          case COVERING -> new CoveringPointSearch(model, occupancy, first);
          case SAFE -> new SafePointSearch(model, occupancy);
        };
    dispatcher = new Dispatcher(search, occupancy, start);
    scoreboard = new Scoreboard(settings, model, dispatcher, auto);
  }

  public static Builder builder(Problem problem) {
    return new Builder(problem);
  }

  /** A fresh optimizer. */
  public static Optimizer of(Settings settings) {
    return new Optimizer(settings);
  }

  public Problem problem() {
    return problem;
  }

  /** The settings, with the budget that holds now. */
  public Settings settings() {
    return settings;
  }

  /**
   * Returns the next point to evaluate.
   *
   * @throws IllegalStateException if the run is done, or pending trials must be told first
   */
  public Trial ask() {
    List<Trial> trials = ask(1);
    if (trials.isEmpty()) {
      throw new IllegalStateException(
          isDone()
              ? "the run is done (" + status() + "); check isDone() before asking"
              : "there is no further trial until the " + pending.size() + " pending ones are told");
    }
    return trials.get(0);
  }

  /**
   * Returns up to {@code count} distinct points, chosen with the pending ones in mind. There are
   * fewer when the budget ends or pending trials must be told first, and none when the run is done.
   *
   * @throws IllegalArgumentException if the safe strategy's start is not feasible
   * @throws IllegalStateException if, under the safe strategy, a constraint's constants are
   *     contradicted
   */
  public List<Trial> ask(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("the count of trials is " + count + "; give 1 or more");
    }
    problem.domain().requireSearchable();
    return ask(count, count);
  }

  /** Returns the trials of {@code batchSize} queries: with finite differences, all their probes. */
  public List<Trial> askBatch() {
    return ask(Integer.MAX_VALUE, settings.batchSize());
  }

  /**
   * Repeats a stored ask. The strategy moves on as it did then, but the trial is at the stored
   * point even if the strategy would now choose another point or none.
   */
  public Trial replayAsk(double[] stored) {
    problem.domain().require("the stored trial", stored);
    double[] x = problem.domain().canonical(stored);
    double[] point = coordinates.point(x);
    if (open != null && open.hasMore() && !Arrays.equals(nextX(open), x)) {
      open.truncate();
    }
    TrialGroup group = open != null && open.hasMore() ? open : groupFor(dispatcher.replay(point));
    if (group == null || !(Arrays.equals(nextX(group), x) || Arrays.equals(group.peek(), point))) {
      if (group != null) {
        group.truncate();
      }
      group = group(dispatcher.claim(point));
    }
    return issue(group, x);
  }

  /**
   * Reports a pending trial's result. Trials may be told in any order.
   *
   * @throws IllegalArgumentException if the trial is not pending or a length is wrong
   */
  public void tell(Trial trial, Evaluation evaluation) {
    Pending entry = pending.get(trial.id());
    if (entry == null || !entry.trial().equals(trial)) {
      throw new IllegalArgumentException(
          entry == null && scoreboard.isFinished(trial.id())
              ? "trial " + trial.id() + " is already finished; tell each trial once"
              : "trial "
                  + trial.id()
                  + " was not asked for by this optimizer; tell other points by their x");
    }
    Translation.Use use = usesDifferences() ? Translation.Use.IGNORED : Translation.Use.REQUIRED;
    Measurement measurement = Translation.measurement(settings, trial, evaluation, use);
    pending.remove(trial.id());
    record(trial, evaluation, measurement, entry.group(), entry.index());
  }

  /**
   * Reports a point that was not asked for, even when the run is done. It counts against the
   * budget. Without a gradient it can be the best point, but it gives no cut.
   *
   * @return the trial that it became
   * @throws IllegalArgumentException if the point is outside the domain or a length is wrong
   */
  public Trial tell(double[] x, Evaluation evaluation) {
    problem.domain().require("the told point", x);
    Trial trial = new Trial(trialCount, problem.domain().canonical(x));
    Measurement measurement =
        Translation.measurement(settings, trial, evaluation, Translation.Use.OPTIONAL);
    trialCount++;
    double[] point = coordinates.point(trial.x());
    TrialGroup group =
        new TrialGroup(model, dispatcher, dispatcher.claim(point), Stencil.none(point));
    record(trial, evaluation, measurement, group, group.issue());
    return trial;
  }

  /** Sets a new budget. A larger one lets a run that spent its budget go on. */
  public void extendBudget(int budget) {
    settings = settings.toBuilder().budget(budget).settings();
  }

  /** The trials that were asked for and not told, oldest first. */
  public List<Trial> pending() {
    return pending.values().stream().map(Pending::trial).toList();
  }

  /** The finished trials in the order in which they were told: a live, read-only view. */
  public List<Observation> history() {
    return scoreboard.history();
  }

  public Status status() {
    return scoreboard.status(settings.budget());
  }

  public boolean isDone() {
    return status() != Status.RUNNING;
  }

  /** The best point, the bound and the status, from everything told so far. */
  public Result result() {
    return scoreboard.result(settings.budget());
  }

  /**
   * Writes the proof of a {@link Certificate#PROVEN} result as a file that {@link Verifier} can
   * check, and checks it. The run need not be done. The file's bound is weaker than the result's by
   * at most a tenth of the gap tolerance. If this throws, the file is left as it was.
   *
   * @throws IllegalArgumentException if the result is not proven or has no bound yet, the proof is
   *     too large, or the file holds something other than a certificate
   * @throws IllegalStateException if the result's claim does not verify
   */
  public Verification writeCertificate(Path file) {
    return writeCertificate(file, CertificateWriter.MOST_PARTS);
  }

  /** The same, but it gives up at a proof that it estimates at over {@code mostParts} parts. */
  public Verification writeCertificate(Path file, int mostParts) {
    scoreboard.requireProof();
    List<CertificateWriter.Told> told =
        history().stream()
            .map(each -> new CertificateWriter.Told(each.trial().id(), each.x(), each.evaluation()))
            .toList();
    return new CertificateWriter(problem, model, told).write(file, mostParts);
  }

  /**
   * False once the functions are known to be noisy or to move in steps, as with an integer variable
   * or rounded values, and with several objectives. There is then no bound.
   */
  public boolean isSmooth() {
    return model.isSmooth();
  }

  /** The bounds on the objective at any point. */
  public Envelope objectiveEnvelope() {
    return new Envelope(settings, 0, model);
  }

  /** The bounds on a constraint at any point; constraints are numbered from 0. */
  public Envelope constraintEnvelope(int index) {
    return new Envelope(
        settings, 1 + Objects.checkIndex(index, problem.constraints().size()), model);
  }

  private List<Trial> ask(int mostTrials, int mostQueries) {
    scoreboard.safeStop().check();
    List<Trial> trials = new ArrayList<>();
    if (isDone()) {
      return trials;
    }
    int queries = 0;
    while (trials.size() < mostTrials && trialCount < settings.budget()) {
      TrialGroup group = open != null && open.hasMore() ? open : null;
      if (group == null && queries < mostQueries) {
        group = groupFor(dispatcher.next());
      }
      if (group == null) {
        break;
      }
      trials.add(issue(group, nextX(group)));
      queries += group.hasMore() ? 0 : 1;
    }
    return trials;
  }

  private @Nullable TrialGroup groupFor(@Nullable Query query) {
    return query == null ? null : group(query);
  }

  private TrialGroup group(Query query) {
    return new TrialGroup(
        model,
        dispatcher,
        query,
        usesDifferences() && query.needsGradients && model.isSmooth()
            ? Stencil.near(coordinates.region(), query.x)
            : Stencil.none(query.x));
  }

  /** The start is handed out as it was given, which a log scale would round. */
  private double[] nextX(TrialGroup group) {
    double[] point = group.peek();
    return settings
        .start()
        .filter(start -> Arrays.equals(coordinates.point(start), point))
        .orElseGet(() -> coordinates.x(point));
  }

  private Trial issue(TrialGroup group, double[] x) {
    open = group;
    Trial trial = new Trial(trialCount++, x);
    pending.put(trial.id(), new Pending(trial, group, group.issue()));
    return trial;
  }

  private void record(
      Trial trial,
      Evaluation evaluation,
      @Nullable Measurement measurement,
      TrialGroup group,
      int index) {
    group.tell(index, measurement);
    scoreboard.add(trial, evaluation, measurement);
  }

  private boolean usesDifferences() {
    return settings.gradients() == Gradients.FINITE_DIFFERENCE;
  }

  /** Collects settings. Every one has a default. */
  public static final class Builder {
    final Problem problem;
    Strategy strategy = Strategy.AUTO;
    Gradients gradients = Gradients.GIVEN;
    int budget = 400;
    int batchSize = 1;
    OptionalDouble gapTolerance = OptionalDouble.empty();
    OptionalDouble constraintTolerance = OptionalDouble.empty();
    boolean noisy;
    double @Nullable [] start;
    long seed;
    boolean feasibilityFirst;
    boolean keepConstants;
    boolean guessedConstants;

    private Builder(Problem problem) {
      this.problem = problem;
    }

    /** How queries are chosen; {@link Strategy#AUTO} by default. */
    public Builder strategy(Strategy strategy) {
      this.strategy = strategy;
      return this;
    }

    /** Where gradients come from; {@link Gradients#GIVEN} by default. */
    public Builder gradients(Gradients gradients) {
      this.gradients = gradients;
      return this;
    }

    /** The most evaluations, failed ones and probes included; 400 by default. */
    public Builder budget(int budget) {
      this.budget = budget;
      return this;
    }

    /** How many queries {@link Optimizer#askBatch} hands out together; 1 by default. */
    public Builder batchSize(int batchSize) {
      this.batchSize = batchSize;
      return this;
    }

    /**
     * The gap at which the best point counts as optimal. The default is 0.001 if the problem has a
     * curvature constant; without one, the run spends its budget.
     */
    public Builder gapTolerance(double gapTolerance) {
      this.gapTolerance = OptionalDouble.of(gapTolerance);
      return this;
    }

    /**
     * How far above 0 a constraint may be at the best point. The default is 0.00001; without a
     * curvature constant, it is less for a constraint whose values are all far below 1.
     */
    public Builder constraintTolerance(double constraintTolerance) {
      this.constraintTolerance = OptionalDouble.of(constraintTolerance);
      return this;
    }

    /**
     * Says that one point can give different values, which saves the trials that would notice it.
     */
    public Builder noisy(boolean noisy) {
      this.noisy = noisy;
      return this;
    }

    /** The first point to evaluate; by default a random one. It need not be feasible. */
    public Builder start(double... start) {
      this.start = start.clone();
      return this;
    }

    /** The source of every random choice; 0 by default. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /** Until a point is feasible, covers the constraints alone, which gives a far smaller gamma. */
    public Builder feasibilityFirst(boolean feasibilityFirst) {
      this.feasibilityFirst = feasibilityFirst;
      return this;
    }

    /** Keeps a contradicted constant and voids the certificate. By default it is raised. */
    public Builder keepConstants(boolean keepConstants) {
      this.keepConstants = keepConstants;
      return this;
    }

    /** Says that the constants may be false, so that the certificate is never proven. */
    public Builder guessedConstants(boolean guessedConstants) {
      this.guessedConstants = guessedConstants;
      return this;
    }

    /**
     * Returns the settings.
     *
     * @throws IllegalArgumentException if one is out of range, or the strategy lacks what it needs
     */
    public Settings settings() {
      return new Settings(this);
    }

    /** Returns a fresh optimizer with these {@link #settings}. */
    public Optimizer build() {
      Settings settings = settings();
      settings.problem().domain().requireSearchable();
      return of(settings);
    }
  }
}
