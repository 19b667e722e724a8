package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.search.Experience;
import org.covertune.train.search.SearchTask;
import org.jspecify.annotations.Nullable;

/** What a local search makes of its latest trials: the best policy, and those to try next. */
final class Survey {
  /** A cautious search's first steps, which need no prediction. */
  static final double FIRST_REACH = 0.12;

  /**
   * A step of this reach changes one gain by about a third, which a loop's margins mostly allow.
   */
  static final double MOST_REACH = 0.3;

  private static final double GROWTH = 1.25;

  /** Outside the limits every episode does harm, so steps grow faster and further. */
  private static final double HURRY = 1.5;

  /**
   * A search that is not cautious takes steps this many times as long, and learns from trials this
   * near.
   */
  private static final double WIDE = 2;

  /** The last share of a budget, in which it stops exploring. */
  private static final double CLOSING = 0.25;

  /** So many earlier policies give directions too, which lets a search follow a narrow valley. */
  private static final int REVISITED = 2;

  private static final int CANDIDATES = 150;

  /** For a policy that only DL4J can run. */
  private static final int SLOW_CANDIDATES = 30;

  private final double[] start;
  private final boolean isCautious;
  private final List<Trial> trials;
  private final Coordinates coordinates;
  private final Map<PointKey, double[]> places = new HashMap<>();
  private final Design design;
  private final int candidates;

  /** Null until an episode has finished. */
  private final @Nullable Outlook outlook;

  Survey(
      SearchTask task, double[] start, boolean isCautious, List<Trial> trials, List<Trial> logs) {
    this.start = start;
    this.isCautious = isCautious;
    this.trials = trials;
    Experience experience = Objects.requireNonNull(task.experience());
    Policy policy = experience.policy();
    candidates = policy.speedNote().isEmpty() ? CANDIDATES : SLOW_CANDIDATES;
    coordinates =
        policy.params().isPresent()
            ? new ControllerCoordinates(task.settings().problem().domain(), start, trials)
            : new NetworkCoordinates(
                policy,
                start,
                experience.signals().actions(),
                Stream.concat(logs.stream(), trials.stream())
                    .filter(each -> each.actions().length > 0)
                    .toList());
    double[] latest = place(trials.get(trials.size() - 1));
    List<Trial> finished =
        trials.stream()
            .filter(each -> !each.outcome().isFailed() && Vectors.isFinite(place(each)))
            .filter(each -> isCautious || Vectors.distance(latest, place(each)) <= WIDE)
            .toList();
    design = new Design(logs, finished, this::place);
    outlook = finished.isEmpty() ? null : new Outlook(design, task.limits(), this::hasFailed);
  }

  private double[] place(Trial trial) {
    return places.computeIfAbsent(
        new PointKey(trial.parameters()), key -> coordinates.place(key.point()));
  }

  private boolean hasFailed(Trial trial) {
    return trials.stream()
        .anyMatch(
            each ->
                each.outcome().isFailed() && Arrays.equals(each.parameters(), trial.parameters()));
  }

  /** Negative if the start is not among the finished trials. */
  private int ofStart() {
    return IntStream.range(design.logs, design.trials.size())
        .filter(i -> Arrays.equals(design.trials.get(i).parameters(), start))
        .findFirst()
        .orElse(-1);
  }

  Optional<Recommendation> best() {
    return Optional.ofNullable(outlook).map(known -> known.best(isCautious ? ofStart() : -1));
  }

  /** It grows with each episode that did no harm, and halves with each that did. */
  private double reach(Outlook known, int center) {
    int usual = ofStart() < 0 ? center : ofStart();
    boolean isOutside = known.isBeyond(usual) && known.isBeyond(center);
    double most = MOST_REACH * (!isCautious ? WIDE : isOutside ? HURRY : 1);
    double reach = isCautious ? FIRST_REACH : most;
    for (Trial trial : trials) {
      int index = design.trials.indexOf(trial);
      boolean breaches = isCautious && index >= 0 && known.breaches(index, usual);
      if (trial.outcome().isFailed() || (breaches && !isOutside)) {
        reach = Math.max(FIRST_REACH / 2, reach / 2);
      } else if (!breaches && !Arrays.equals(trial.parameters(), start)) {
        reach = Math.min(most, reach * (isOutside ? HURRY : GROWTH));
      }
    }
    return reach;
  }

  /**
   * Returns from one to so many policies. Takes the share of the budget that is left after them.
   */
  List<double[]> next(int count, double left, Random random) {
    if (outlook == null) {
      TrustRegion region =
          new TrustRegion(coordinates, start, isCautious ? FIRST_REACH : WIDE, List.of(), random);
      return spread(region.candidates(SLOW_CANDIDATES, place -> random.nextDouble()), count, start);
    }
    int center = outlook.center();
    double[] from = design.trials.get(center).parameters();
    double[] here = place(design.trials.get(center));
    double reach = reach(outlook, center);
    // No small step leads to another choice, so each gets one trial while the limits have room.
    List<double[]> jumps =
        coordinates.jumps(from, trials).stream()
            .filter(each -> Vectors.distance(here, coordinates.place(each)) > reach)
            .toList();
    if (!jumps.isEmpty()
        && left > CLOSING
        && left < 1 - CLOSING
        && outlook.isInside(center)
        && random.nextBoolean()) {
      return List.of(jumps.get(random.nextInt(jumps.size())));
    }
    List<double[]> failed =
        trials.stream().filter(each -> each.outcome().isFailed()).map(this::place).toList();
    Function<double[], Outlook.Prospect> prospects =
        outlook.prospects(center, Math.min(1, left / CLOSING), random);
    ToDoubleFunction<double[]> gain =
        place -> {
          double distance = Vectors.distance(here, place);
          Outlook.Prospect prospect = prospects.apply(place);
          boolean mayRun =
              (!isCautious || prospect.isSafe() || distance <= FIRST_REACH)
                  && failed.stream().allMatch(each -> keepsAway(each, here, place));
          // Where nothing is known yet, the longest step shows most.
          return mayRun ? prospect.gain() + 1e-9 * distance : Double.NaN;
        };
    List<double[]> others =
        Stream.generate(() -> trials.get(random.nextInt(trials.size())).parameters())
            .limit(REVISITED)
            .toList();
    return spread(
        new TrustRegion(coordinates, from, reach, others, random).candidates(candidates, gain),
        count,
        from);
  }

  /** A step goes at most a third of the way toward a failure, and never creeps up on it. */
  private static boolean keepsAway(double[] failure, double[] from, double[] to) {
    double before = Vectors.distance(failure, from);
    return Vectors.distance(failure, to) >= Math.max(2 * before / 3, Math.min(before, FIRST_REACH));
  }

  /** The best candidates that differ enough to be worth a run each, or else the center again. */
  private List<double[]> spread(List<TrustRegion.Candidate> ranked, int count, double[] center) {
    double[] here = coordinates.place(center);
    List<TrustRegion.Candidate> chosen = new ArrayList<>();
    for (TrustRegion.Candidate each : ranked) {
      if (chosen.size() < count
          && chosen.stream()
              .allMatch(
                  other ->
                      Vectors.distance(other.place(), each.place())
                          > Vectors.distance(other.place(), here) / 2)) {
        chosen.add(each);
      }
    }
    return chosen.isEmpty()
        ? List.of(center)
        : chosen.stream().map(TrustRegion.Candidate::parameters).toList();
  }
}
