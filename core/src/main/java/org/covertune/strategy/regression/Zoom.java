package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the sites that a regression sees. One of all sites finds the basins, but cannot show what
 * is far smaller than they are. So most are of the sites near the best, which is a trust region
 * that shrinks as they crowd, much as in Eriksson et al., "Scalable Global Optimization via Local
 * Bayesian Optimization", NeurIPS 2019. It serves until the sites change.
 */
final class Zoom {
  /** Under noise each closer view keeps this share of the sites, so many times at most. */
  private static final double KEPT = 0.5;

  private static final int MOST_LEVELS = 3;

  /** The share of the views that are wide, and that once the best has stood long. */
  private static final double WIDE = 0.25;

  private static final double WIDE_WHEN_STUCK = 0.6;

  /** The sites that have not failed, the better ones first. */
  final List<Site> ranked;

  final boolean isNoisy;
  private final Model model;
  private final Metric metric;

  /** Under noise, ever closer views; empty until they are needed. */
  private final List<Focus> levels = new ArrayList<>();

  private final Repeats repeats;
  private @Nullable Assessor assessor;

  Zoom(Model model, Metric metric, List<Site> ranked, Repeats repeats) {
    this.repeats = repeats;
    this.model = model;
    this.metric = metric;
    this.ranked = ranked;
    isNoisy = model.isNoisy();
  }

  /** The sites of the closest view of so many variables. */
  static int fewest(int variables) {
    return 4 * variables + 6;
  }

  private int fewest() {
    return fewest(metric.applying(ranked.get(0).point()));
  }

  Focus any(SplittableRandom random) {
    if (isNoisy) {
      return levels().get(random.nextDouble() < WIDE ? 0 : levels().size() - 1);
    }
    int fewest = fewest();
    int since = model.measurements().size() - ranked.get(0).best().trial;
    if (random.nextDouble() < (since > 2 * fewest ? WIDE_WHEN_STUCK : WIDE)) {
      return focusOn(ranked);
    }
    return around(ranked.get(0), ranked, fewest * (1 + random.nextInt(2)));
  }

  /**
   * A close view of the sites that differ from the best in real variables alone; empty if they are
   * too few. In any other view, a step of an integer dwarfs what is left to gain in those.
   */
  Optional<Focus> slice(SplittableRandom random) {
    Site best = ranked.get(0);
    List<Site> slice =
        ranked.stream().filter(site -> metric.sharesIntegers(site.point(), best.point())).toList();
    int reals =
        (int) Arrays.stream(metric.reals()).filter(i -> metric.applies(i, best.point())).count();
    return reals == 0 || slice.size() < reals + 2
        ? Optional.empty()
        : Optional.of(around(best, slice, fewest(reals) / (1 + random.nextInt(2))));
  }

  /** Under noise. Some site must have values. */
  Assessor assessor() {
    if (assessor == null) {
      assessor = new Assessor(model, levels(), repeats);
    }
    return assessor;
  }

  /** The widest first. Each shows more than noise. A front has no one place to look closer at. */
  List<Focus> levels() {
    if (levels.isEmpty()) {
      levels.add(focusOn(ranked));
      while (levels.size() <= MOST_LEVELS && !model.hasFront()) {
        Focus last = levels.get(levels.size() - 1);
        int count = (int) (KEPT * last.view.sites.size());
        Focus closer = count < fewest() ? null : around(last.best, ranked, count);
        if (closer == null || !closer.isTelling) {
          break;
        }
        levels.add(closer);
      }
    }
    return levels;
  }

  private Focus around(Site center, List<Site> sites, int count) {
    Set<Site> nearest =
        metric.byDistance(sites, center.point()).stream().limit(count).collect(Collectors.toSet());
    return focusOn(sites.stream().filter(nearest::contains).toList());
  }

  private Focus focusOn(List<Site> sites) {
    return new Focus(new View(sites, metric, model), isNoisy);
  }
}
