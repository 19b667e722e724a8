package org.covertune.train.search.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.PointKey;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience.Trace;

/** The episodes that a model search has asked for, and how its promises have turned out. */
final class TrackRecord {
  /** So many of the latest proposals show how far the model can be believed. */
  private static final int RECENT = 4;

  /** The overestimation that is assumed before any proposal has run. */
  private static final double FIRST_OVERESTIMATION = 0.3;

  /** A model keeps its promises up to this overestimation. */
  private static final double TOLERATED = 0.2;

  private final List<Trace> asked;

  TrackRecord(List<Trace> traces) {
    asked =
        traces.stream()
            .filter(each -> each.request() != null && each.request().origin().isOfModel())
            .toList();
  }

  int episodes() {
    return asked.size();
  }

  /** The policies that were proposed in a role, in order. */
  List<double[]> proposals(Role role) {
    return asked.stream()
        .filter(each -> request(each).origin().role() == role)
        .map(each -> new PointKey(request(each).parameters()))
        .distinct()
        .map(PointKey::point)
        .toList();
  }

  /**
   * How far the latest proposals fell short, from 0 to 1 for a promised gain that was all false.
   */
  double overestimation() {
    double worst =
        asked.stream()
            .mapToDouble(each -> each.outcome().episodeReturn())
            .filter(Magnitude::isUsable)
            .min()
            .orElse(0);
    Map<Origin, Double> returns =
        asked.stream()
            .filter(each -> !each.isNoisy() && (each.is(Role.GREEDY) || each.is(Role.PESSIMISTIC)))
            .filter(each -> !Double.isNaN(request(each).origin().predictedReturn()))
            .collect(
                Collectors.groupingBy(
                    each -> request(each).origin(),
                    LinkedHashMap::new,
                    Collectors.averagingDouble(
                        each ->
                            each.outcome().isFailed() ? worst : each.outcome().episodeReturn())));
    return returns.entrySet().stream()
        .skip(Math.max(0, returns.size() - RECENT))
        .mapToDouble(
            real -> {
              double predicted = real.getKey().predictedReturn();
              return predicted > real.getValue()
                  ? (predicted - real.getValue()) / (predicted - worst)
                  : 0;
            })
        .average()
        .orElse(FIRST_OVERESTIMATION);
  }

  /** Whether the latest proposals gave about what was predicted. */
  boolean keepsPromises() {
    return overestimation() <= TOLERATED;
  }

  private static Request request(Trace asked) {
    return Objects.requireNonNull(asked.request());
  }
}
