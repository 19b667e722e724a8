package org.covertune;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.ParetoSet;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.strategy.Dispatcher;
import org.covertune.strategy.NoiseAwarePointSearch;
import org.covertune.strategy.regression.Believed;
import org.covertune.strategy.regression.Nomination;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.jspecify.annotations.Nullable;

/** The record of finished trials, and the result that it and the model support. */
final class Scoreboard {
  private final Settings settings;
  private final Model model;
  private final Dispatcher dispatcher;
  private final @Nullable NoiseAwarePointSearch search;
  private final int sign;
  private final SafeStop safeStop;
  private final List<Observation> history = new ArrayList<>();
  private final Map<Integer, Observation> finished = new HashMap<>();
  private final ParetoSet<Observation> front = new ParetoSet<>();
  private @Nullable Observation best;
  private int infeasible;
  private int failed;

  /** The search is null unless the run may turn to a regression. */
  Scoreboard(
      Settings settings,
      Model model,
      Dispatcher dispatcher,
      @Nullable NoiseAwarePointSearch search) {
    this.dispatcher = dispatcher;
    this.search = search;
    this.settings = settings;
    this.model = model;
    sign = Translation.sign(settings.problem());
    safeStop = new SafeStop(settings, () -> contradictions(1).findFirst());
  }

  SafeStop safeStop() {
    return safeStop;
  }

  List<Observation> history() {
    return Collections.unmodifiableList(history);
  }

  boolean isFinished(int trial) {
    return finished.containsKey(trial);
  }

  /** Records a trial that the model has already taken in. */
  void add(Trial trial, Evaluation evaluation, @Nullable Measurement measurement) {
    boolean feasible = measurement != null && model.isFeasible(measurement);
    Observation observation =
        new Observation(trial, evaluation, feasible, ofOneObjective(sign * model.best()), bound());
    history.add(observation);
    finished.put(trial.id(), observation);
    safeStop.add(observation, measurement);
    if (measurement == null) {
      failed++;
    } else if (!feasible) {
      infeasible++;
    } else if (settings.problem().hasFront()) {
      front.add(observation, model.objectivesOf(measurement.values));
    } else if (best == null || sign * observation.objective() < sign * best.objective()) {
      best = observation;
    }
  }

  Status status(int budget) {
    Status verdict = best == null && front.members().isEmpty() ? Status.INFEASIBLE : Status.OPTIMAL;
    if (search != null && (history.size() < budget ? search.isExhausted() : search.hasCovered())) {
      return failed == 0 && model.texture() == Texture.STEPPED ? verdict : Status.BUDGET_EXHAUSTED;
    } else if (mayStop() && model.isClosed() && model.isSettled()) {
      return verdict;
    }
    boolean isSpent =
        history.size() >= budget || (!safeStop.hasStopped() && dispatcher.isExhausted());
    return isSpent ? Status.BUDGET_EXHAUSTED : Status.RUNNING;
  }

  private boolean mayStop() {
    return settings.hasGapTolerance()
        && (search == null || !search.isInDoubt())
        && certificate() != Certificate.VOID;
  }

  private Observation observation(int trial) {
    return Objects.requireNonNull(finished.get(trial));
  }

  Result result(int budget) {
    Optional<Nomination> noisy = search == null ? Optional.empty() : search.nomination();
    Optional<Appraisal> chosen = noisy.map(Nomination::chosen).map(this::appraisal);
    Optional<Appraisal> confirmed = chosen.filter(Appraisal::feasible);
    return new Result(
        status(budget),
        certificate(),
        settings.problem().direction(),
        noisy.isPresent() ? confirmed.map(Appraisal::observation) : Optional.ofNullable(best),
        bound(),
        ofOneObjective(model.best() - model.bound()),
        finite(model.gamma()),
        history.size(),
        infeasible,
        failed,
        contradictions(0).toList(),
        confirmed.map(Appraisal::objective),
        confirmed.map(Appraisal::constraints).orElse(List.of()),
        noisy.flatMap(Nomination::start).map(this::appraisal),
        chosen.filter(each -> !each.feasible()),
        front());
  }

  private List<FrontPoint> front() {
    if (search != null && model.isNoisy()) {
      return search.front().stream()
          .map(
              each ->
                  new FrontPoint(
                      observation(each.trial()), estimates(each, false), estimates(each, true)))
          .toList();
    }
    return front.sorted().stream().map(each -> new FrontPoint(each, List.of(), List.of())).toList();
  }

  private Appraisal appraisal(Believed believed) {
    return new Appraisal(
        observation(believed.trial()),
        estimates(believed, false).get(0),
        estimates(believed, true),
        believed.isFeasible());
  }

  /** Of the constraints or else of the objectives, in the user's terms. */
  private List<Estimate> estimates(Believed believed, boolean ofConstraints) {
    return IntStream.range(0, believed.values().size())
        .filter(k -> model.isConstraint(k) == ofConstraints)
        .mapToObj(
            k ->
                new Estimate(
                    Translation.sign(settings.problem(), k) * believed.values().get(k),
                    believed.errors().get(k)))
        .toList();
  }

  /** Those of the functions from this one on; the objective is function 0. */
  private Stream<Contradiction> contradictions(int first) {
    return IntStream.range(first, model.functions().size())
        .mapToObj(this::contradiction)
        .flatMap(Optional::stream);
  }

  private Certificate certificate() {
    Optional<Obstacle> obstacle = obstacle();
    if (obstacle.isEmpty()) {
      return Certificate.PROVEN;
    }
    boolean isKept = settings.keepConstants() || safeStop.voidsCertificate();
    return obstacle.get() == Obstacle.CONTRADICTION && isKept
        ? Certificate.VOID
        : Certificate.ESTIMATED;
  }

  /** What keeps the result from being proven. */
  private Optional<Obstacle> obstacle() {
    if (settings.problem().hasFront()) {
      return Optional.of(Obstacle.FRONT);
    } else if (!model.isSmooth() || settings.noisy()) {
      return Optional.of(Obstacle.ROUGH);
    } else if (settings.coordinates().solvesEqualities()) {
      return Optional.of(Obstacle.EQUALITY);
    } else if (settings.problem().domain().variables().stream()
        .anyMatch(Obstacle::isLostInRounding)) {
      return Optional.of(Obstacle.NARROW_LOG_SCALE);
    } else if (model.functions().stream().anyMatch(function -> function.conflict() != null)) {
      return Optional.of(Obstacle.CONTRADICTION);
    } else if (!model.functions().stream()
        .allMatch(each -> Obstacle.suffices(each.stated(), settings))) {
      return Optional.of(Obstacle.MISSING_CONSTANT);
    } else if (settings.guessedConstants()) {
      return Optional.of(Obstacle.GUESS);
    }
    return search != null && search.isInDoubt() ? Optional.of(Obstacle.DOUBT) : Optional.empty();
  }

  /** Throws, with the cause and the mend, unless the result is proven and claims something. */
  void requireProof() {
    Optional<Obstacle> obstacle = obstacle();
    if (obstacle.isPresent()) {
      throw new IllegalArgumentException(
          "the result is %s, so it has no certificate: %s"
              .formatted(
                  certificate().name().toLowerCase(Locale.ROOT),
                  obstacle.get().explain(settings, contradictions(0).toList()))
              .replaceAll("\\p{Cc}", "?"));
    } else if (model.bound() == Double.NEGATIVE_INFINITY) {
      throw new IllegalArgumentException(
          "there is no bound to certify yet; tell an evaluation with gradients, or one with all its probes");
    }
  }

  private Optional<Contradiction> contradiction(int function) {
    Problem problem = settings.problem();
    return Optional.ofNullable(model.functions().get(function).conflict())
        .map(
            conflict ->
                new Contradiction(
                    Translation.name(problem, function),
                    observation(conflict.firstTrial()).trial(),
                    observation(conflict.secondTrial()).trial(),
                    Translation.stated(problem, function),
                    Translation.oriented(problem, function, conflict.needed())));
  }

  private OptionalDouble bound() {
    return ofOneObjective(sign * model.bound());
  }

  /** The model's figures are of the first objective, and say nothing of a front. */
  private OptionalDouble ofOneObjective(double value) {
    return model.hasFront() ? OptionalDouble.empty() : finite(value);
  }

  private static OptionalDouble finite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }
}
