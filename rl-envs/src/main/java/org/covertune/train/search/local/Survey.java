package org.covertune.train.search.local;
import java.util.Objects;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import org.covertune.train.search.Experience;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.PointKey;
import java.util.stream.Stream;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import java.util.Random;
import java.util.ArrayList;
import org.covertune.numerics.Vectors;
import java.util.Optional;
import org.covertune.train.search.SearchTask;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Recommendation;

/** What a local search makes of its latest trials: the best policy, and those to try next. */
final class Survey {
  final int logCount;
  private final double[] start;
  private final boolean isCautious;
  private final int told;
  private final List<Trial> trials;
  private final Coordinates coordinates;
  private final Map<PointKey, double[]> places = new HashMap<>();
  private final Design design;
  private final boolean isDense;

  /** Null until an episode has finished. */
  private final @Nullable Outlook outlook;

  Survey(SearchTask task, double[] start, boolean isCautious, int told, List<Trial> trials, List<Trial> logs, int logCount) {
    this.logCount = logCount;
    this.start = start;
    this.isCautious = isCautious;
    this.told = told;
    this.trials = trials;
    Experience experience = Objects.requireNonNull(task.experience());
    Policy policy = experience.policy();
    isDense = policy.params().isPresent() || policy.dense().isPresent();
    coordinates = policy.params().isPresent()
        ? new ControllerCoordinates(task.settings().problem().domain(), start, trials)
        : new NetworkCoordinates(policy, start, experience.signals().actions(), Stream.concat(logs.stream(), trials.stream()).toList());
    double[] latest = place(trials.get(trials.size() - 1));
    List<Trial> finished = trials.stream().filter(each -> !each.outcome().isFailed() && (isCautious || Vectors.distance(latest, place(each)) <= T.p("near", 2)) && Vectors.isFinite(place(each))).toList();
    IntSummaryStatistics lengths = finished.stream().mapToInt(each -> each.outcome().length()).summaryStatistics();
    // A log that was cut into other lengths has totals of another kind.
    Stream<Trial> alike = logs.stream().filter(each -> T.p("logs", 1) > 0 && each.outcome().length() >= 0.9 * lengths.getMin() && each.outcome().length() <= 1.1 * lengths.getMax());
    design = new Design(Stream.concat(alike, finished.stream()).toList(), this::place);
    outlook = finished.isEmpty() ? null : new Outlook(design, task.limits());
  }

  private double[] place(Trial trial) {
    return places.computeIfAbsent(new PointKey(trial.parameters()), key -> coordinates.place(key.point()));
  }

  private boolean neverFailed(Trial trial) {
    return trials.stream().noneMatch(each -> each.outcome().isFailed() && Arrays.equals(each.parameters(), trial.parameters()));
  }

  /** Negative if the start is not among the finished trials. */
  private int ofStart() {
    return IntStream.range(0, design.trials.size()).filter(i -> !design.trials.get(i).isLog() && Arrays.equals(design.trials.get(i).parameters(), start)).findFirst().orElse(-1);
  }

  Optional<Recommendation> best() {
    return Optional.ofNullable(outlook).map(known -> known.best(isCautious ? ofStart() : -1, this::neverFailed));
  }

  /** It grows with each episode that did no harm, and halves with each that did. */
  private double reach(Outlook known, int center) {
    double first = T.p("first", 0.2);
    double most = T.p("most", 0.6);
    double reach = isCautious && told <= trials.size() ? first / T.p("grow", 1.25) : most;
    int usual = ofStart() < 0 ? center : ofStart();
    for (Trial trial : trials) {
      int index = design.trials.indexOf(trial);
      boolean didHarm = trial.outcome().isFailed() || (isCautious && index >= 0 && known.breaches(index, usual));
      reach = didHarm ? Math.max(first / 2, reach / 2) : Math.min(most, reach * T.p("grow", 1.25));
    }
    return reach;
  }

  /** Takes the share of the budget that is left after these. */
  List<double[]> next(int count, double left, Random random) {
    double first = T.p("first", 0.2);
    if (outlook == null) {
      return new TrustRegion(coordinates, start, isCautious ? first : 1, List.of(), random).candidates(9, place -> random.nextDouble()).stream().map(TrustRegion.Candidate::parameters).findFirst().map(List::of).orElse(List.of(start));
    }
    int center = outlook.center(this::neverFailed);
    double[] from = design.trials.get(center).parameters();
    double[] here = place(design.trials.get(center));
    double reach = reach(outlook, center);
    List<double[]> jumps = coordinates.jumps(from, trials).stream().filter(each -> Vectors.distance(here, coordinates.place(each)) > reach).toList();
    if (!jumps.isEmpty() && left < 0.8 && left > 0.2 && random.nextInt(3) == 0 && outlook.isInside(center)) {
      return List.of(jumps.get(random.nextInt(jumps.size())));
    }
    List<double[]> failed = trials.stream().filter(each -> each.outcome().isFailed()).map(this::place).toList();
    Function<double[], Outlook.Prospect> prospects = outlook.prospects(center, Math.min(1, left / T.p("closing", 0.2)), random);
    List<double[]> others = Stream.generate(() -> trials.get(random.nextInt(trials.size())).parameters()).limit((int) T.p("others", 3)).toList();
    List<TrustRegion.Candidate> candidates = new TrustRegion(coordinates, from, reach, others, random).candidates(isDense ? (int) T.p("candidates", 150) : 30, place -> {
      double distance = Vectors.distance(here, place);
      if (failed.stream().anyMatch(each -> Vectors.distance(each, place) < distance)) {
        return Double.NaN;
      }
      Outlook.Prospect prospect = prospects.apply(place);
      return prospect.isSafe() || !isCautious || distance <= first * T.p("free", 1) ? prospect.gain() + 1e-9 * distance : Double.NaN;
    });
    List<TrustRegion.Candidate> chosen = new ArrayList<>();
    for (TrustRegion.Candidate each : candidates) {
      if (chosen.size() < count && chosen.stream().allMatch(other -> Vectors.distance(other.place(), each.place()) > 0.5 * Vectors.distance(other.place(), here))) {
        chosen.add(each);
      }
    }
    if (T.p("trace", 0) > 0) System.out.printf("reach %.2f center %d last R %.2f C %s next %s | %s%n", reach, center, trials.get(trials.size() - 1).outcome().episodeReturn(), Arrays.stream(trials.get(trials.size() - 1).outcome().measures()).mapToObj(v -> "%.2f".formatted(v)).toList(), chosen.isEmpty() ? "" : Arrays.stream(chosen.get(0).parameters()).limit(10).mapToObj(v -> "%.2f".formatted(v)).toList(), outlook);
    return chosen.isEmpty() ? List.of(from) : chosen.stream().map(TrustRegion.Candidate::parameters).toList();
  }
}
