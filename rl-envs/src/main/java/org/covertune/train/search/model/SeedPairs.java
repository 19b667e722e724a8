package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Steps;

/**
 * Pairs of episodes with one seed and different actions. A part of the observation that moves alike
 * in both is beyond the policy's reach, as the weather or a price is.
 */
final class SeedPairs {
  /** An action may take some steps to show, so only so many after the first difference count. */
  private static final int LEAST_STEPS = 10;

  private record Pair(Steps one, Steps other, int length) {}

  private final List<Pair> pairs = new ArrayList<>();
  private final int observations;

  SeedPairs(Dataset data) {
    observations = data.signals.observations();
    Map<Long, Steps> bySeed = new HashMap<>();
    for (Dataset.Member member : data.members) {
      Request request = member.trace().request();
      Steps steps = member.steps();
      Steps earlier = request == null ? null : bySeed.put(request.seed(), steps);
      if (earlier != null) {
        int length = Math.min(earlier.length(), steps.length());
        int parting = Arrays.mismatch(earlier.actions(), steps.actions());
        if (parting >= 0 && parting / data.signals.actions().size() + LEAST_STEPS <= length) {
          pairs.add(new Pair(earlier, steps, length));
        }
      }
    }
  }

  /** Whether a part is the same in both episodes of every pair, and moves in some. */
  boolean agreeOn(int part) {
    return pairs.stream()
            .allMatch(
                pair -> Arrays.equals(course(pair.one, pair, part), course(pair.other, pair, part)))
        && pairs.stream()
            .anyMatch(pair -> Arrays.stream(course(pair.one, pair, part)).distinct().count() > 1);
  }

  boolean isEmpty() {
    return pairs.isEmpty();
  }

  private double[] course(Steps steps, Pair pair, int part) {
    return IntStream.rangeClosed(0, pair.length)
        .mapToDouble(t -> steps.observations()[t * observations + part])
        .toArray();
  }
}
