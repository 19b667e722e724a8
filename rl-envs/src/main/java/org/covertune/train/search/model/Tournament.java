package org.covertune.train.search.model;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.train.search.model.Imagination.Filling;
import org.covertune.train.search.model.Imagination.Start;
import org.covertune.train.search.model.Planner.Brief;
import org.covertune.train.search.model.Planner.Proposal;

/**
 * Several searches of one brief in a model, of which the better half goes on with twice the work
 * until one is left. A single fresh search seldom finds the best basin, and is too rough to be
 * compared with a policy that many rounds have refined.
 */
final class Tournament {
  /** The searches are compared on at most so many starts. */
  private static final int STARTS = 256;

  private final Imagination imagination;
  private final ParameterBox box;
  private final long seed;
  private final Random random;

  Tournament(Imagination imagination, ParameterBox box, long seed) {
    this.imagination = imagination;
    this.box = box;
    this.seed = seed;
    random = new Random(seed);
  }

  Proposal run(Brief brief) {
    List<Brief> field = Collections.nCopies(brief.entrants(), brief);
    while (field.size() > 1) {
      Brief last = field.get(0);
      int kept = field.size() / 2;
      field =
          ranked(search(field)).stream()
              .limit(kept)
              .map(each -> last.continued(each.policy(), kept == 1 ? Pace.FINE : Pace.WARM))
              .toList();
    }
    return new Planner(imagination, box, field.get(0), seed).run();
  }

  private List<Proposal> search(List<Brief> field) {
    long[] seeds = random.longs(field.size()).toArray();
    return IntStream.range(0, seeds.length)
        .parallel()
        .mapToObj(i -> new Planner(imagination, box, field.get(i), seeds[i]).run())
        .toList();
  }

  /** Those that keep the limits first, and then by their returns from the same starts. */
  List<Proposal> ranked(List<Proposal> proposals) {
    List<Start> starts = imagination.starts(Filling.CLOSE, random).stream().limit(STARTS).toList();
    double[] returns =
        imagination.run(proposals.stream().map(Proposal::policy).toList(), starts, 0).stream()
            .mapToDouble(Imagination::meanReturn)
            .toArray();
    return IntStream.range(0, returns.length)
        .boxed()
        .sorted(
            Comparator.<Integer, Boolean>comparing(i -> !proposals.get(i).keepsLimits())
                .thenComparingDouble(i -> -returns[i]))
        .map(proposals::get)
        .toList();
  }
}
