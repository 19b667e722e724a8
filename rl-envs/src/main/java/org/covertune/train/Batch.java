package org.covertune.train;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A finished batch as the journal holds it. The search asks for the same episodes again on replay,
 * so only a fingerprint of them is kept.
 *
 * @param budget the budget in force, on which the search's choice depended
 */
record Batch(int budget, long fingerprint, List<EpisodeOutcome> outcomes) {
  static long fingerprint(List<EpisodeRequest> requests) {
    long hash = requests.size();
    for (EpisodeRequest request : requests) {
      hash =
          (hash * 1_000_003 + Arrays.hashCode(request.parameters())) * 1_000_003 + request.seed();
    }
    return hash;
  }

  ObjectNode toJson(int constraints) {
    ObjectNode json =
        Json.MAPPER.createObjectNode().put("budget", budget).put("fingerprint", fingerprint);
    ArrayNode episodes = json.putArray("episodes");
    for (EpisodeOutcome outcome : outcomes) {
      ObjectNode episode = episodes.addObject().put("steps", outcome.steps());
      if (outcome.failure().isPresent()) {
        episode.put("failed", outcome.failure().get());
      } else {
        ArrayNode measures = episode.put("return", outcome.episodeReturn()).putArray("measures");
        for (int k = 0; k < constraints; k++) {
          measures.add(outcome.measure(k));
        }
      }
    }
    return json;
  }

  static Batch fromJson(JsonNode json) throws IOException {
    List<EpisodeOutcome> outcomes = new ArrayList<>();
    for (JsonNode episode : json.required("episodes")) {
      String failure = episode.path("failed").textValue();
      double[] measures =
          failure == null ? Json.doubles(episode.required("measures")) : new double[0];
      outcomes.add(
          new EpisodeOutcome(
              episode.path("return").asDouble(),
              measures,
              episode.path("steps").asInt(),
              failure,
              null,
              null));
    }
    return new Batch(
        json.required("budget").asInt(), json.required("fingerprint").asLong(), outcomes);
  }
}
