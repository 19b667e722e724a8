package org.covertune.train.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.format.Tell;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;

/**
 * Reads the journal of a run of format version 1 as events. It has an entry a batch, in JSON, with
 * the totals of its episodes but neither their asks nor their steps.
 */
final class FirstVersion {
  static final String KIND = "record";

  /** The episodes that measured the scaling, which left only their statistics. */
  private static final int SCALING_EPISODES = 4;

  /** The end of an expression in the list that a run's identity has of its constraints. */
  private static final Pattern BOUND = Pattern.compile(" ([<>])= ([-+.\\dE]+)(?=, |]$)");

  private FirstVersion() {}

  /** The bounds of the limits, which only the identity has. Their costs are not known. */
  static List<Limit> limits(Map<String, String> identity) {
    return BOUND
        .matcher(identity.getOrDefault("constraints", ""))
        .results()
        .map(
            each ->
                new Limit(
                    null,
                    Cost.of(Aggregate.SUM, ""),
                    each.group(1).equals("<"),
                    Double.parseDouble(each.group(2))))
        .toList();
  }

  static List<Event> events(byte[] batch, Settings settings) throws IOException {
    JsonNode json = RunJson.MAPPER.readTree(batch);
    List<Event> events = new ArrayList<>();
    int leastRound =
        settings.strategy() == Strategy.COVERING ? 2 * settings.problem().dimension() + 1 : 1;
    events.add(new Event.Budget(json.required("budget").asInt(), leastRound));
    if (json.has("means")) {
      events.add(
          new Event.Scaled(
              RunJson.doubles(json.get("means")), RunJson.doubles(json.required("deviations")), 0));
    }
    List<Outcome> outcomes = new ArrayList<>();
    for (JsonNode episode : json.required("episodes")) {
      int length = episode.path("steps").asInt();
      outcomes.add(
          episode.has("failed")
              ? Outcome.failed(episode.get("failed").asText(), length)
              : Outcome.of(
                  episode.required("return").asDouble(),
                  RunJson.doubles(episode.required("measures")),
                  length));
    }
    events.add(new Event.Unasked(json.has("means") ? SCALING_EPISODES : 0, outcomes));
    return events;
  }

  /**
   * Returns the event that closes these, with the run's best policy: the one in its result.json, or
   * without that file its best evaluation. The evaluation also wins if the run has gone on since
   * the result, and has met constraints that the result did not.
   */
  static Event.Closed ending(Path directory, List<Event> events, List<Tell> evaluations) {
    Recommendation best = Recommendation.bestOf(evaluations).orElse(null);
    if (best != null && Files.exists(directory.resolve(RunFiles.RESULT))) {
      int episodes = 0;
      for (Event event : events) {
        episodes +=
            event instanceof Event.Unasked batch ? batch.unrecorded() + batch.outcomes().size() : 0;
      }
      best = returned(directory, episodes, best, evaluations);
    }
    return new Event.Closed(evaluations.size(), best);
  }

  private static Recommendation returned(
      Path directory, int episodes, Recommendation evaluated, List<Tell> evaluations) {
    return RunFiles.readResult(
        directory,
        result -> {
          double[] x = RunJson.doubles(result.required("parameters"));
          boolean feasible = result.required("feasibleInTraining").asBoolean();
          boolean isOvertaken =
              result.required("episodes").asInt() < episodes
                  && evaluated.meetsConstraints()
                  && !feasible;
          double[] returns =
              evaluations.stream()
                  .filter(tell -> !tell.evaluation().isFailed())
                  .filter(tell -> Arrays.equals(tell.x().orElseThrow(), x))
                  .mapToDouble(tell -> tell.evaluation().objective().value())
                  .toArray();
          return isOvertaken || x.length != evaluated.parameters().length
              ? evaluated
              : new Recommendation(x, Statistics.mean(returns), feasible);
        });
  }
}
