package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.model.PolicyOptimizer.Proposal;

/** Makes the real episodes of one round of a model search. */
final class RealEpisodes {
  /** The deviation of a proposal's action noise, as a share of the useful range. */
  private static final double NOISE = 0.2;

  /** Later episodes of a round have no noise, which the record would have to hold. */
  private static final int LAST_NOISY = 200;

  /** Noise lasts this long while no episode has shown how long they are. */
  private static final int NOISY_STEPS = 1_000;

  private static final Origin RANDOM = new Origin(Role.RANDOM, Double.NaN, "");

  private static final double[][] NO_NOISE = {};

  private final Experience experience;
  private final Exploration exploration;
  private final Random random;

  RealEpisodes(Experience experience, long seed) {
    this.experience = experience;
    exploration = new Exploration(experience);
    random = new Random(seed);
  }

  /**
   * The episodes take random actions. The first has none, and nor have half of those about a given
   * policy.
   */
  List<Request> explore(Optional<Policy> given, int episodes) {
    Policy center = given.orElse(idle());
    int quiet =
        given.isPresent() ? Math.max(1, episodes - Math.max(exploration.sizes(), episodes / 2)) : 1;
    return IntStream.range(-quiet, episodes - quiet)
        .mapToObj(
            i ->
                request(
                    center,
                    i < 0 ? NO_NOISE : exploration.randomActions(i, randomSteps(), random),
                    RANDOM))
        .toList();
  }

  /** Gives every other episode of a round to random actions, which find what novelty passes by. */
  void randomize(List<Request> round) {
    int index = Exploration.randomEpisodes(experience.traces()).size();
    for (int i = 1; i < Math.min(round.size(), LAST_NOISY); i += 2) {
      round.set(
          i, request(idle(), exploration.randomActions(index++, randomSteps(), random), RANDOM));
    }
  }

  private Policy idle() {
    return new ParameterBox(experience.policy().choices().get(0), 1).middle();
  }

  private int randomSteps() {
    return experience.maxSteps() > 0
        ? Math.min(experience.maxSteps(), ModelTrainer.MOST_STEPS)
        : NOISY_STEPS;
  }

  /**
   * The proposals take turns. Every third turn has so many steps of noise, which show what other
   * actions would do.
   */
  List<Request> tryOut(
      List<Proposal> proposals, String betterPolicy, int episodes, int steps, double actionShare) {
    double share = NOISE * actionShare;
    List<Request> round = new ArrayList<>();
    for (int i = 0; i < episodes; i++) {
      Proposal proposal = proposals.get(i % proposals.size());
      boolean isNoisy = (i / proposals.size()) % 3 == 1 && i < LAST_NOISY;
      round.add(
          request(
              proposal.policy(),
              isNoisy ? exploration.noise(i, share, steps, random) : NO_NOISE,
              new Origin(proposal.role(), proposal.predictedReturn(), betterPolicy)));
    }
    return round;
  }

  private Request request(Policy policy, double[][] noise, Origin origin) {
    return new Request(
        experience.policy().parametersOf(policy), Request.randomSeed(random), noise, origin);
  }
}
