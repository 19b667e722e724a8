package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Vectors;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;

/**
 * Makes a search that learns from steps cautious. Each policy that it asks for is drawn back to
 * within some reach of one that has run without harm, and its action noise is scaled down to that
 * reach. The reach grows with each harmless episode, and halves after a harmful policy.
 *
 * <p>An episode did harm if it failed, or was beyond a limit and far worse than the run's first
 * ones.
 */
public final class Leash implements PolicySearch {
  private static final double GROWTH = 1.1;
  private static final double MOST_REACH = 4;

  /** So many of the first episodes show what is usual, and so many of the latest give anchors. */
  private static final int COUNTED = 30;

  /**
   * A round that was drawn back has at most so many episodes, so that harm shows before it repeats.
   */
  private static final int MOST_DRAWN_BACK = 6;

  private final SearchTask task;
  private final Experience experience;
  private final PolicySearch search;

  public Leash(SearchTask task, PolicySearch search) {
    this.task = task;
    experience = Objects.requireNonNull(task.experience());
    this.search = search;
  }

  @Override
  public List<Request> ask(int remaining) {
    List<Request> wanted = search.ask(remaining);
    List<Trace> own = experience.traces().stream().filter(each -> each.request() != null).toList();
    Predicate<Trace> didHarm = harm(own);
    double reach = Survey.FIRST_REACH;
    Set<PointKey> harmful = new HashSet<>();
    for (Trace trace : own) {
      boolean isLeashed = !request(trace).origin().search().equals(Origin.CAUTIOUS);
      if (!didHarm.test(trace)) {
        reach =
            Math.max(reach, Math.min(isLeashed ? MOST_REACH : Survey.MOST_REACH, GROWTH * reach));
      } else if (harmful.add(new PointKey(request(trace).parameters()))) {
        reach = Math.max(Survey.FIRST_REACH / 2, reach / 2);
      }
    }
    List<Trace> latest = own.subList(Math.max(0, own.size() - COUNTED), own.size());
    double[] start = experience.policy().parameters();
    List<double[]> anchors =
        Stream.concat(Stream.of(start), latest.stream().map(each -> request(each).parameters()))
            .map(PointKey::new)
            .distinct()
            .filter(each -> !harmful.contains(each) || Arrays.equals(each.point(), start))
            .map(PointKey::point)
            .toList();
    NetworkCoordinates coordinates =
        new NetworkCoordinates(
            experience.policy(),
            start,
            experience.signals().actions(),
            latest.stream()
                .filter(didHarm.negate())
                .map(each -> Trial.of(each, experience.policy().extraInputs()))
                .toList());
    return restrained(wanted, coordinates, anchors, reach);
  }

  private static List<Request> restrained(
      List<Request> wanted, NetworkCoordinates coordinates, List<double[]> anchors, double reach) {
    List<double[]> places = anchors.stream().map(coordinates::place).toList();
    Map<PointKey, double[]> allowed = new HashMap<>();
    List<Request> round = new ArrayList<>();
    int drawnBack = 0;
    for (Request request : wanted) {
      double[] parameters =
          allowed.computeIfAbsent(
              new PointKey(request.parameters()),
              key -> {
                double[] place = coordinates.place(key.point());
                int nearest =
                    IntStream.range(0, places.size())
                        .boxed()
                        .min(
                            Comparator.comparingDouble(i -> Vectors.distance(places.get(i), place)))
                        .orElseThrow();
                return within(coordinates, anchors.get(nearest), key.point(), reach);
              });
      Origin origin = request.origin();
      if (!Arrays.equals(parameters, request.parameters())) {
        // What a model predicted was about another policy.
        origin = new Origin(origin.search(), origin.role(), Double.NaN, "", origin.handOver());
        if (++drawnBack > MOST_DRAWN_BACK) {
          break;
        }
      }
      double share = Math.min(1, reach / coordinates.size(request.noise()));
      double[][] noise =
          Arrays.stream(request.noise())
              .map(row -> Arrays.stream(row).map(each -> (float) (share * each)).toArray())
              .toArray(double[][]::new);
      round.add(new Request(parameters, request.seed(), noise, origin));
    }
    return round;
  }

  /**
   * The policy on the way from an anchor to a goal that lies about at the reach, or the goal if it
   * is nearer.
   */
  private static double[] within(
      NetworkCoordinates coordinates, double[] anchor, double[] goal, double reach) {
    double[] here = coordinates.place(anchor);
    double[] parameters = goal;
    for (double share = 0.8;
        !(Vectors.distance(here, coordinates.place(parameters)) <= reach);
        share *= 0.8) {
      if (share < 1e-6) {
        return anchor;
      }
      parameters = Vectors.toward(anchor, goal, share);
    }
    return parameters;
  }

  /** Far worse is beyond the upper quartile by three times its distance from the median. */
  private Predicate<Trace> harm(List<Trace> own) {
    List<Outcome> first =
        own.stream().limit(COUNTED).map(Trace::outcome).filter(each -> !each.isFailed()).toList();
    double[] tolerated = new double[task.limits().size()];
    for (int k = 0; k < tolerated.length && !first.isEmpty(); k++) {
      double[] sorted = Arrays.stream(task.limits().get(k).excesses(first, k)).sorted().toArray();
      tolerated[k] = Math.max(0, 4 * sorted[3 * sorted.length / 4] - 3 * sorted[sorted.length / 2]);
    }
    return trace ->
        trace.outcome().isFailed()
            || IntStream.range(0, tolerated.length)
                .anyMatch(k -> task.excesses(trace.outcome())[k] > tolerated[k]);
  }

  private static Request request(Trace trace) {
    return Objects.requireNonNull(trace.request());
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    return search.repeat(remaining, asked, best);
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    search.tell(outcomes);
  }

  @Override
  public Optional<Recommendation> best() {
    return search.best();
  }

  @Override
  public List<TradeOff> front() {
    return search.front();
  }

  @Override
  public boolean isConfirmed() {
    return search.isConfirmed();
  }

  @Override
  public double credence() {
    return search.credence();
  }

  @Override
  public Optional<Checkpoint> checkpoint() {
    return search.checkpoint();
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    search.restore(checkpoint);
  }
}
