package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.Curiosity;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Setting;
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.model.PolicyOptimizer.Job;
import org.covertune.train.search.model.Ranking.Candidate;

/** Decides what one round's searches look for, and where they begin. */
final class Jobs {

  private static final double USUAL_PARAMETERS = 40;

  /**
   * A pessimistic search has this caution under a model that keeps its promises, and more as it
   * fails.
   */
  private static final double LEAST_CAUTION = 0.5;

  /** From this share of the budget on, a pessimistic search takes fine steps. */
  private static final double FIRST_FINE = 0.4;

  /** From this share of the budget on, a greedy search improves what there is. */
  static final double LAST_FRESH = 0.6;

  private final Policy policy;
  private final Policy largest;
  private final Ranking ranking;
  private final TrackRecord record;
  private final double progress;
  private final double rounds;
  private final Optional<Candidate> promising;

  /** The progress is the share of the budget that is spent. */
  Jobs(Experience experience, Ranking ranking, TrackRecord record, double progress, double rounds) {
    policy = experience.policy();
    largest = experience.largestChoice();
    this.ranking = ranking;
    this.record = record;
    this.progress = progress;
    this.rounds = rounds;
    promising = ranking.promising();
  }

  /**
   * From the most promising policy, or afresh while that is one without weights, which has nothing
   * to improve.
   */
  Job pessimistic() {
    Optional<Policy> from =
        promising
            .map(each -> each.policy)
            .filter(
                each ->
                    policy.hasStart()
                        || Arrays.stream(each.parameters()).anyMatch(weight -> weight != 0));
    return job(Role.PESSIMISTIC, caution(), from, largest, promising);
  }

  /** From the policy that lasted longest, while {@linkplain Quitting quitting pays}. */
  Job patient(Role role, Dataset data) {
    Optional<Policy> survivor = Quitting.survivor(data.members).map(policy::withParameters);
    return job(role, role == Role.PESSIMISTIC ? caution() : 0, survivor, largest, Optional.empty());
  }

  /** For a kind of policy that the run does not have. It trusts a model that has been accurate. */
  Job trial(Policy kind) {
    double caution = ranking.isAccurate() ? 0 : LEAST_CAUTION;
    return job(Role.PESSIMISTIC, caution, Optional.empty(), kind, promising);
  }

  /** An exploratory search while a reward is yet to be found, and else a greedy one. */
  Job optimistic(Dataset data) {
    if (progress < Setting.CURIOSITY.value()
        && data.members.stream()
            .allMatch(each -> Curiosity.findsNothing(data.members.get(0).steps(), each.steps()))) {
      return job(Role.EXPLORATORY, LEAST_CAUTION, Optional.empty(), largest, promising);
    }
    List<double[]> greedy = record.proposals(Role.GREEDY);
    boolean leads = promising.filter(each -> each.policy.name().equals(largest.name())).isPresent();
    // A fresh start is of the kind that does not lead.
    Policy kind = greedy.isEmpty() || leads ? policy.choices().get(0) : largest;
    // What real episodes say of the promising policy may be far off for others.
    return job(Role.GREEDY, 0, greedyStart(greedy), kind, ranking.latest());
  }

  /** Improves a policy that has run. It trusts a model that has been accurate. */
  Job improving(Candidate from) {
    double caution = ranking.isAccurate() ? 0 : caution();
    return job(Role.PESSIMISTIC, caution, Optional.of(from.policy), largest, Optional.of(from));
  }

  private double caution() {
    return LEAST_CAUTION + Setting.MODEL_CAUTION.value() * record.overestimation();
  }

  /** Takes the earlier greedy proposals. Empty for a fresh start. */
  private Optional<Policy> greedyStart(List<double[]> greedy) {
    boolean isEven = greedy.size() % 2 == 0;
    if (progress >= LAST_FRESH) {
      return (isEven ? ranking.leader() : promising).map(each -> each.policy);
    }
    // A fresh start gets a second round to catch up.
    return isEven
        ? Optional.empty()
        : Optional.of(policy.withParameters(greedy.get(greedy.size() - 1)));
  }

  /** The kind is that of a fresh search, and the witness's real episodes correct the limits. */
  private Job job(
      Role role, double caution, Optional<Policy> from, Policy kind, Optional<Candidate> witness) {
    Policy start = from.orElse(kind);
    double size = Spread.clamp(Math.sqrt(start.tuned().size() / USUAL_PARAMETERS), 0.5, 1.5);
    // Under limits, large steps lose more thrift than a short search regains.
    boolean polishes = progress >= LAST_FRESH && !ranking.limits.isEmpty() && ranking.isAccurate();
    StepSchedule schedule =
        polishes || (role == Role.PESSIMISTIC && progress >= FIRST_FINE)
            ? StepSchedule.FINE
            : StepSchedule.WARM;
    return new Job(
        role,
        start,
        from.isEmpty() ? StepSchedule.FRESH : schedule,
        caution,
        witness.map(Candidate::offsets).orElse(new double[ranking.limits.size()]),
        null,
        Setting.MODEL_WORK.value() * size / rounds / (role == Role.EXPLORATORY ? 2 : 1));
  }
}
