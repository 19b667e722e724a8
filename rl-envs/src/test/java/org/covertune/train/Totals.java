package org.covertune.train;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;

/** A rig that tells totals, which a formula gives from the policy's one action and the seed. */
final class Totals {
  /** Returns the return and then each measure, or nothing for a failure. */
  interface Plant {
    double[] run(double action, SplittableRandom random, AskedEpisode asked);
  }

  private static final Box UNIT = Box.of(-1, 1);

  private Totals() {}

  static TrainingSession.Builder session(String strategy, int episodes, String... limits) {
    TrainingSession.Builder builder =
        TrainingSession.builder(UNIT, UNIT).strategy(strategy).episodes(episodes);
    Stream.of(limits).map(EpisodeConstraint::parse).forEach(builder::subjectTo);
    return builder;
  }

  /** A trained policy whose action is this. */
  static PolicySpec acting(double action) {
    double bias = Math.log((1 + action) / (1 - action)) / 2;
    return (observations, actions) ->
        Policies.linear().create(observations, actions).withParameters(new double[] {0, bias});
  }

  static double action(Policy policy) {
    return policy.actor().act(new double[1])[0];
  }

  static boolean validates(AskedEpisode asked) {
    return asked.toJson().has("validation");
  }

  static void tell(TrainingSession session, List<AskedEpisode> round, Plant plant) {
    session.tell(round.stream().map(asked -> told(asked, plant)).toList());
  }

  private static ToldEpisode told(AskedEpisode asked, Plant plant) {
    double[] totals = plant.run(action(asked.policy()), new SplittableRandom(asked.seed()), asked);
    return totals.length == 0
        ? ToldEpisode.failed(asked.number(), "stopped")
        : ToldEpisode.totals(
            asked.number(), totals[0], Arrays.copyOfRange(totals, 1, totals.length));
  }

  static TrainingSession finish(TrainingSession session, Plant plant) {
    while (!session.isDone()) {
      tell(session, session.ask(Integer.MAX_VALUE), plant);
    }
    return session;
  }
}
