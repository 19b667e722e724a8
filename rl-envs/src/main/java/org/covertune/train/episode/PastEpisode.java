package org.covertune.train.episode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.covertune.numerics.Magnitude;
import org.covertune.policy.Policy;

/**
 * An episode of a policy's validation, which its file keeps. A run that starts from that policy
 * learns from these how totals depend on the start, and sees at once if its plant is another.
 *
 * @param start the first observation; nobody changes the array
 */
@SuppressWarnings("ArrayRecordComponent") // Internal.
public record PastEpisode(double[] start, Outcome outcome) {
  /** How many a file keeps. */
  public static final int KEPT = 30;

  /**
   * Returns the policy with these, which have finished and whose measures are those of the goal.
   */
  public static Policy attach(List<PastEpisode> episodes, Goal goal, Policy policy) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("objective", Objects.toString(goal.objective(), "reward"));
    ArrayNode list = json.putArray("episodes");
    for (PastEpisode episode : episodes) {
      ObjectNode item =
          list.addObject()
              .put("steps", episode.outcome.length())
              .put("return", episode.outcome.episodeReturn());
      Arrays.stream(episode.start).forEach(item.putArray("start")::add);
      ObjectNode costs = item.putObject("costs");
      for (int k = 0; k < goal.costs().size(); k++) {
        costs.put(goal.costs().get(k).name(), episode.outcome.measure(k));
      }
    }
    return episodes.isEmpty() ? policy : policy.withPast(json);
  }

  /** Those of a policy that have all that this goal measures. */
  public static List<PastEpisode> of(Policy policy, Goal goal) {
    JsonNode json = policy.past();
    if (!json.path("objective").asText().equals(Objects.toString(goal.objective(), "reward"))) {
      return List.of();
    }
    return json.path("episodes")
        .valueStream()
        .map(
            item ->
                new PastEpisode(
                    item.path("start").valueStream().mapToDouble(PastEpisode::number).toArray(),
                    Outcome.of(
                        number(item.path("return")),
                        goal.costs().stream()
                            .mapToDouble(cost -> number(item.path("costs").path(cost.name())))
                            .toArray(),
                        item.path("steps").asInt())))
        .filter(
            each ->
                Magnitude.isUsable(each.start)
                    && Magnitude.isUsable(each.outcome.episodeReturn())
                    && Magnitude.isUsable(each.outcome.measures()))
        .toList();
  }

  private static double number(JsonNode json) {
    return json.asDouble(Double.NaN);
  }
}
