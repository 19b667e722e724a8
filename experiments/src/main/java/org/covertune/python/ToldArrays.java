package org.covertune.python;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.train.ToldEpisode;

/** A told episode whose steps come as arrays, with one row a step. */
final class ToldArrays {
  private ToldArrays() {}

  static ToldEpisode read(Request request) {
    if (!request.has("episode")) {
      return ToldEpisode.log(steps(request));
    }
    int number = request.integer("episode");
    if (request.has("failed")) {
      return ToldEpisode.failed(number, request.text("failed"));
    }
    return request.has("return")
        ? ToldEpisode.totals(number, request.vector("return")[0], request.vector("measures"))
        : ToldEpisode.steps(number, steps(request));
  }

  private static Episode steps(Request request) {
    double[][] actions = request.matrix("actions");
    int length = actions.length;
    double[][] observations = request.matrix("observations");
    double[][] rewards = request.matrix("rewards");
    require(
        observations.length == length + 1,
        "observations",
        observations.length,
        length,
        "the first observation, and one after each action");
    require(rewards.length == length, "rewards", rewards.length, length, "one for each");
    Map<String, double[]> signals = columns(request, "signals");
    signals.forEach(
        (key, values) ->
            require(
                values.length == length,
                key,
                values.length,
                length,
                "one for each, and None where a step has none"));
    Map<String, double[]> gaps = columns(request, "gaps");
    boolean terminated = request.fields().get("terminated").bool();
    List<Step> steps = new ArrayList<>(length);
    for (int t = 0; t < length; t++) {
      Map<String, Double> info = signals.isEmpty() ? Map.of() : info(signals, gaps, t);
      boolean isLast = t == length - 1;
      steps.add(
          Step.withRewards(
              observations[t + 1], rewards[t], isLast && terminated, isLast && !terminated, info));
    }
    return new Episode(observations[0], Arrays.asList(actions), steps, null);
  }

  private static Map<String, double[]> columns(Request request, String field) {
    Map<String, double[]> columns = new HashMap<>();
    request
        .fields()
        .get(field)
        .fields()
        .forEach((key, array) -> columns.put(key, request.matrix(array)[0]));
    return columns;
  }

  private static Map<String, Double> info(
      Map<String, double[]> signals, Map<String, double[]> gaps, int step) {
    Map<String, Double> info = new HashMap<>();
    signals.forEach(
        (key, values) -> {
          double[] gap = gaps.get(key);
          if (gap == null || gap[step] == 0) {
            info.put(key, values[step]);
          }
        });
    return info;
  }

  private static void require(boolean fits, String field, int size, int actions, String mend) {
    if (!fits) {
      throw new IllegalArgumentException(
          "'%s' has %s entries, but there are %s actions. Give %s"
              .formatted(field, size, actions, mend));
    }
  }
}
