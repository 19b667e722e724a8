package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Rows;
import org.covertune.policy.Policy;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.Setting;

/** Trains a small policy to act as a larger one does, at the observations of some episodes. */
final class Imitation {
  private static final int UPDATES = 4_000;
  private static final double RATE = 0.03;

  /**
   * A pupil that misses more than this share of the actions' variance could be worse in ways that a
   * few episodes do not show.
   */
  private static final double MOST_MISSED = 0.02;

  private final Policy teacher;
  private final ActionCoding coding;
  private final List<StoredEpisode> episodes;
  private final SplittableRandom random;

  /** The traces must be usable, and at least one. */
  Imitation(Experience experience, Policy teacher, List<Trace> traces, SplittableRandom random) {
    this.teacher = teacher;
    this.random = random;
    coding =
        new ActionCoding(
            experience.signals().actions(),
            teacher,
            new Exploration(experience).usefulShare(experience.traces()));
    episodes =
        traces.stream()
            .map(each -> Objects.requireNonNull(each.steps()).get())
            .map(steps -> new StoredEpisode(steps, new double[0][], teacher.extraInputs(), coding))
            .toList();
  }

  /** Returns a policy of this kind, if one comes close. */
  Optional<Policy> by(Policy kind) {
    PolicyNetwork taught = new PolicyNetwork(teacher, coding, random);
    PolicyNetwork pupil = new PolicyNetwork(kind, coding, random);
    ReplayBuffer steps = new ReplayBuffer(episodes, 0, 0, pupil.weights::feasible);
    taught.whiten(steps.whitening, true);
    pupil.whiten(steps.whitening, false);
    int size = Setting.CRITIC_BATCH.count();
    ReplayBuffer.Batch batch =
        new ReplayBuffer.Batch(size, steps.whitening.unit().length, coding.size, 0);
    SummaryStatistics[] wanted =
        Stream.generate(SummaryStatistics::new)
            .limit(coding.size)
            .toArray(SummaryStatistics[]::new);
    SummaryStatistics squares = new SummaryStatistics();
    for (int left = UPDATES; left > 0; left--) {
      steps.draw(batch, random);
      float[][] goals = taught.act(batch.inputs, batch.forbidden, false, random);
      float[][] misses = pupil.act(batch.inputs, batch.forbidden, false, random);
      for (int b = 0; b < size; b++) {
        Rows.add(-1, goals[b], misses[b], coding.size);
        for (int o = 0; o < coding.size && left < UPDATES / 20; o++) {
          wanted[o].addValue(goals[b][o]);
          squares.addValue(misses[b][o] * misses[b][o]);
        }
      }
      pupil.descend(misses, RATE * left / UPDATES, 1);
    }
    double variance =
        Arrays.stream(wanted).mapToDouble(SummaryStatistics::getVariance).average().orElseThrow();
    return Optional.of(pupil.parameters(steps.whitening, 0, random))
        .filter(
            parameters ->
                squares.getMean() <= MOST_MISSED * variance && Magnitude.isUsable(parameters))
        .map(kind::withParameters);
  }
}
