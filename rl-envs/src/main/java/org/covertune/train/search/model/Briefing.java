package org.covertune.train.search.model;

import java.util.List;
import java.util.Optional;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.Experience;
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.model.Judge.Entrant;
import org.covertune.train.search.model.Planner.Brief;

/** Decides what one round's searches look for, and where they begin. */
final class Briefing {
  /** The imagined steps of all rounds' searches for one proposal each, at so many parameters. */
  private static final double WORK = 50e6;

  private static final double USUAL_PARAMETERS = 40;

  /**
   * A careful search has this caution under a model that keeps its promises, and more as it fails.
   */
  private static final double LEAST_CAUTION = 0.5;

  private static final double CAUTION_PER_OPTIMISM = 15;

  /** From this share of the budget on, a careful search takes fine steps. */
  private static final double FIRST_FINE = 0.4;

  /** From this share of the budget on, nothing is spent on curiosity. */
  private static final double LAST_CURIOUS = 0.8;

  /** From this share of the budget on, a bold search improves what there is. */
  static final double LAST_FRESH = 0.6;

  /** The first fresh search has the poorest model, and may settle on a timid way for good. */
  private static final int LEAST_FRESH = 2;

  /** Two halvings, which compute as much as six rounds' two searches. */
  private static final int ENTRANTS = 4;

  private final Policy policy;
  private final Policy largest;
  private final Judge judge;
  private final TrackRecord record;
  private final double progress;
  private final int rounds;
  private final Optional<Entrant> promising;

  /** The progress is the share of the budget that is spent. */
  Briefing(Experience experience, Judge judge, TrackRecord record, double progress, int rounds) {
    policy = experience.policy();
    largest = experience.largestChoice();
    this.judge = judge;
    this.record = record;
    this.progress = progress;
    this.rounds = rounds;
    promising = judge.promising();
  }

  /** From the most promising policy. */
  Brief careful() {
    return brief(Role.CAREFUL, caution(), promising.map(each -> each.policy), largest, promising);
  }

  /** From the policy that lasted longest, while {@linkplain Quitting quitting pays}. */
  Brief patient(Role role, Dataset data) {
    Optional<Policy> survivor = Quitting.survivor(data.members).map(policy::withParameters);
    return brief(role, role == Role.CAREFUL ? caution() : 0, survivor, largest, Optional.empty());
  }

  /** For a kind of policy that the run does not have. It trusts a model that has been accurate. */
  Brief trial(Policy kind) {
    double caution = judge.isAccurate() ? 0 : LEAST_CAUTION;
    return brief(Role.CAREFUL, caution, Optional.empty(), kind, promising);
  }

  /** A curious search while a reward is yet to be found, and else a bold one. */
  Brief adventurous(Imagination imagination) {
    if (progress < LAST_CURIOUS && seesNoGain(imagination)) {
      return brief(Role.CURIOUS, LEAST_CAUTION, Optional.empty(), largest, promising);
    }
    List<double[]> bold = record.proposals(Role.BOLD);
    boolean leads = promising.filter(each -> each.policy.name().equals(largest.name())).isPresent();
    Policy kind =
        bold.isEmpty() || (leads && bold.size() % 4 == 0) ? policy.choices().get(0) : largest;
    // What real episodes say of the promising policy may be far off for others.
    return brief(Role.BOLD, 0, boldStart(bold), kind, judge.latest());
  }

  /**
   * A bold search for a round beyond the plan, where refining gains little more. If the model is
   * accurate, a {@link Tournament} seeks another basin, and the next round refines what it found.
   */
  Optional<Brief> elsewhere() {
    List<double[]> bold = record.proposals(Role.BOLD);
    if (progress < 1 || !judge.isAccurate()) {
      return Optional.empty();
    }
    Brief brief = brief(Role.BOLD, 0, freshOrLatest(bold), largest, judge.latest());
    return Optional.of(brief.isFresh() ? brief.withEntrants(ENTRANTS) : brief);
  }

  /** Improves a policy that has run. It trusts a model that has been accurate. */
  Brief improving(Entrant from) {
    double caution = judge.isAccurate() ? 0 : caution();
    return brief(Role.CAREFUL, caution, Optional.of(from.policy), largest, Optional.of(from));
  }

  private double caution() {
    return LEAST_CAUTION + CAUTION_PER_OPTIMISM * record.optimism();
  }

  /** Takes the earlier bold proposals. Empty for a fresh start. */
  private Optional<Policy> boldStart(List<double[]> bold) {
    boolean isEven = bold.size() % 2 == 0;
    // A good policy that breaks a limit needs both searches sooner.
    boolean hurries = bold.size() >= 2 * LEAST_FRESH && !promising.equals(judge.champion());
    if (progress >= (hurries ? LAST_FRESH / 2 : LAST_FRESH)) {
      return (isEven ? judge.leader() : promising).map(each -> each.policy);
    }
    return freshOrLatest(bold);
  }

  /** A fresh start gets a second round to catch up. */
  private Optional<Policy> freshOrLatest(List<double[]> bold) {
    return bold.size() % 2 == 0
        ? Optional.empty()
        : Optional.of(policy.withParameters(bold.get(bold.size() - 1)));
  }

  /** The kind is that of a fresh search, and the witness's real episodes correct the limits. */
  private Brief brief(
      Role role, double caution, Optional<Policy> from, Policy kind, Optional<Entrant> witness) {
    Policy start = from.orElse(kind);
    double size = Spread.clamp(Math.sqrt(start.tuned().size() / USUAL_PARAMETERS), 0.5, 1.5);
    // Under limits, large steps lose more thrift than a short search regains.
    boolean polishes = progress >= LAST_FRESH && !judge.limits.isEmpty() && judge.isAccurate();
    Pace pace =
        polishes || (role == Role.CAREFUL && progress >= FIRST_FINE) ? Pace.FINE : Pace.WARM;
    return new Brief(
        role,
        start,
        from.isEmpty() ? Pace.FRESH : pace,
        caution,
        witness.map(Entrant::offsets).orElse(new double[judge.limits.size()]),
        null,
        WORK * size / rounds / (role == Role.CURIOUS ? 2 : 1),
        1);
  }

  /** Whether no episode has done better than doing nothing would, and no reward shows a way. */
  private boolean seesNoGain(Imagination imagination) {
    if (imagination.model.endings != null || imagination.model.table.potential != null) {
      return false;
    }
    List<Policy> idle = List.of(new ParameterBox(policy.choices().get(0), 1).middle());
    double nothing =
        Imagination.meanReturn(imagination.run(idle, imagination.realStarts, 0).get(0));
    double[] seen = imagination.model.table.data.sortedReturns();
    double best = seen[seen.length - 1];
    return best <= nothing + 0.05 * (best - seen[seen.length / 2]) + 1e-4 * Math.abs(nothing);
  }
}
