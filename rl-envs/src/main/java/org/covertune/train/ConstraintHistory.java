package org.covertune.train;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.covertune.numerics.PointKey;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunJson;
import org.covertune.train.store.RunRecord;

/** How one constraint fared in the episodes of a training. Immutable. */
public final class ConstraintHistory {
  private final Limit limit;
  private int episodes;
  private int broken;
  private double closest = Double.NaN;
  private int closestEpisodes;
  private double worst = Double.NaN;

  ConstraintHistory(List<RunRecord.Entry> training, Limit limit, int index) {
    this.limit = limit;
    Map<PointKey, List<Double>> byPolicy = new LinkedHashMap<>();
    for (RunRecord.Entry entry : training) {
      Event.Told told = entry.told();
      Outcome outcome = told == null ? null : told.outcome();
      if (outcome != null && index < outcome.measures().length) {
        double excess = limit.excess(outcome.measure(index));
        if (episodes++ == 0 || excess > limit.excess(worst)) {
          worst = outcome.measure(index);
        }
        broken += excess > 0 ? 1 : 0;
        if (entry.request != null && entry.request.noise(0) == null) {
          byPolicy
              .computeIfAbsent(new PointKey(entry.request.parameters()), x -> new ArrayList<>())
              .add(excess);
        }
      }
    }
    for (List<Double> excesses : byPolicy.values()) {
      double overall = limit.overall(excesses.stream().mapToDouble(x -> x).toArray());
      if (closestEpisodes == 0 || overall < closest) {
        closest = overall;
        closestEpisodes = excesses.size();
      }
    }
  }

  /** The constraint in question. */
  public EpisodeConstraint constraint() {
    return new EpisodeConstraint(limit);
  }

  /** The training episodes that did not fail, of all policies. */
  public int episodes() {
    return episodes;
  }

  /** How many of those were beyond the limit. */
  public int broken() {
    return broken;
  }

  /**
   * The least that any policy measured, or under a floor the most: its mean, or what the share of
   * its episodes kept. Luck flatters it. NaN if the record does not say.
   */
  public double best() {
    return limit.measure(closest);
  }

  /** The most that any one training episode measured, or under a floor the least. NaN for none. */
  public double worst() {
    return worst;
  }

  /** The number of episodes on which {@link #best} rests. */
  public int bestEpisodes() {
    return closestEpisodes;
  }

  /** An item of {@code constraints} in a result or a status. */
  ObjectNode toJson() {
    ObjectNode json = RunJson.MAPPER.createObjectNode().put("name", limit.name());
    json.put("expression", limit.cost().formula() == null ? limit.expression() : null);
    ObjectNode training = json.putObject("training").put("episodes", episodes);
    training.put("broken", broken).put("bestEpisodes", closestEpisodes);
    training.set("best", RunJson.number(best()));
    training.set("worst", RunJson.number(worst));
    return json;
  }
}
