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
import org.jspecify.annotations.Nullable;

/**
 * Trains a policy to act as another one does at the observations of some episodes, or as logs did.
 */
public final class Imitation {
  private static final int UPDATES = 4_000;
  private static final double RATE = 0.03;

  /**
   * A pupil that misses more than this share of the actions' variance could be worse in ways that a
   * few episodes do not show.
   */
  private static final double MOST_MISSED = 0.02;

  /** A policy, and the share of the variance of the wanted actions that it explains. */
  public record Fit(Policy policy, double explained) {
    boolean isClose() {
      return explained >= 1 - MOST_MISSED;
    }
  }

  /** Null where the episodes' own actions are wanted. */
  private final @Nullable Policy teacher;

  private final ActionCoding coding;
  private final List<StoredEpisode> episodes;
  private final SplittableRandom random;

  /** The traces must be usable, and at least one. */
  Imitation(Experience experience, Policy teacher, List<Trace> traces, SplittableRandom random) {
    this(
        teacher,
        teacher,
        new ActionCoding(
            experience.signals().actions(),
            teacher,
            new Exploration(experience).usefulShare(experience.traces())),
        traces,
        random);
  }

  private Imitation(
      @Nullable Policy teacher,
      Policy kind,
      ActionCoding coding,
      List<Trace> traces,
      SplittableRandom random) {
    this.teacher = teacher;
    this.coding = coding;
    this.random = random;
    episodes =
        traces.stream()
            .map(each -> Objects.requireNonNull(each.steps()).get())
            .map(steps -> new StoredEpisode(steps, new double[0][], kind.extraInputs(), coding))
            .toList();
  }

  /** The smallest of a policy's choices that comes close to the logs, or about as close as any. */
  public static Fit ofLogs(Experience experience, Policy policy, long seed) {
    List<Trace> logs = experience.traces().stream().filter(Trace::isUsable).toList();
    Exploration exploration = new Exploration(experience);
    double size =
        logs.stream()
            .mapToDouble(each -> exploration.size(Objects.requireNonNull(each.steps()).get()))
            .max()
            .orElseThrow();
    double share = size > 0 ? Math.min(1, Exploration.ROOM * size) : 1;
    Imitation imitation =
        new Imitation(
            null,
            policy,
            new ActionCoding(experience.signals().actions(), policy, share),
            logs,
            new SplittableRandom(seed));
    Fit best = imitation.fit(policy.choices().get(0));
    for (int c = 1; c < policy.choices().size() && !best.isClose(); c++) {
      Fit larger = imitation.fit(policy.choices().get(c));
      best = larger.explained > best.explained + MOST_MISSED ? larger : best;
    }
    return best;
  }

  /** Returns a policy of this kind, if one comes close. */
  Optional<Policy> by(Policy kind) {
    return Optional.of(fit(kind)).filter(Fit::isClose).map(Fit::policy);
  }

  private Fit fit(Policy kind) {
    PolicyNetwork taught = teacher == null ? null : new PolicyNetwork(teacher, coding, random);
    PolicyNetwork pupil = new PolicyNetwork(kind, coding, random);
    ReplayBuffer steps = new ReplayBuffer(episodes, 0, 0, pupil.weights::feasible);
    if (taught != null) {
      taught.whiten(steps.whitening, true);
    }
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
      float[][] goals =
          taught == null ? batch.actions : taught.act(batch.inputs, batch.forbidden, false, random);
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
    double[] parameters = pupil.parameters(steps.whitening, 0, random);
    if (!Magnitude.isUsable(parameters)) {
      return new Fit(kind.withParameters(kind.parameters()), 0);
    }
    // A constant action has no variance, and the coding's unit then judges the miss.
    double missed = squares.getMean() / (variance > 0 ? variance : 1);
    return new Fit(kind.withParameters(parameters), missed < 1 ? 1 - missed : 0);
  }
}
