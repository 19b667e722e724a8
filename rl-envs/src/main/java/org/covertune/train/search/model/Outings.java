package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.model.Planner.Proposal;

/** Makes the real episodes of one round of a model search. */
final class Outings {
  /** The deviation of a proposal's action noise, as a share of the useful range. */
  private static final double NOISE = 0.2;

  /** Later episodes of a round have no noise, which the record would have to hold. */
  private static final int LAST_NOISY = 200;

  /** Noise lasts this long while no episode has shown how long they are. */
  private static final int NOISY_STEPS = 1_000;

  private static final Origin RANDOM = new Origin(Role.RANDOM, Double.NaN, "");
  private static final Origin SCOUT = new Origin(Role.SCOUT, Double.NaN, "");
  private static final double[][] NO_NOISE = {};

  private final Experience experience;
  private final Exploration exploration;
  private final Random random;

  Outings(Experience experience, long seed) {
    this.experience = experience;
    exploration = new Exploration(experience);
    random = new Random(seed);
  }

  /** Half the episodes take random actions, and the others run any given policy and random ones. */
  List<Request> explore(Optional<Policy> given, int episodes) {
    ParameterBox box =
        new ParameterBox(
            ParameterBox.ownKind(experience, given.orElse(experience.largestChoice())), 1);
    boolean isFirst = experience.traces().stream().allMatch(trace -> trace.request() == null);
    int noisy =
        Math.min(
            episodes - 1,
            Math.max(exploration.sizes(), isFirst ? (episodes + 1) / 2 : episodes / 2));
    int steps =
        experience.maxSteps() > 0
            ? Math.min(experience.maxSteps(), Learner.MOST_STEPS)
            : NOISY_STEPS;
    Policy center = given.orElse(box.middle());
    List<Request> round = new ArrayList<>();
    for (int i = 0; i < episodes - noisy; i++) {
      boolean isCentral = given.isPresent() ? i % 2 == 0 : exploration.sizes() > 1 && i == 0;
      round.add(request(isCentral ? center : box.randomNear(center, random), NO_NOISE, RANDOM));
    }
    for (int i = 0; i < noisy; i++) {
      round.add(request(center, exploration.randomActions(i, steps, random), RANDOM));
    }
    return round;
  }

  /**
   * The proposals take turns. Every third turn has so many steps of noise, which show what other
   * actions would do.
   */
  List<Request> tryOut(
      List<Proposal> proposals, String betterPolicy, int episodes, int steps, ActionSize size) {
    double share = NOISE * size.useful();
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

  /** Each policy gets one episode. */
  List<Request> scout(List<Policy> policies) {
    return policies.stream().map(policy -> request(policy, NO_NOISE, SCOUT)).toList();
  }

  private Request request(Policy policy, double[][] noise, Origin origin) {
    return new Request(
        experience.policy().parametersOf(policy), Request.randomSeed(random), noise, origin);
  }
}
