package org.covertune.train.auto;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Tries random policies of many scales on one seed, and again while none stands out. */
final class Screening implements Stage {
  private final Lineage lineage;
  private final int size;
  private final Random random;
  private long rounds;
  private List<Candidate> candidates = new ArrayList<>();

  /** Runs {@code size} policies a round, in at least one round and at most {@code rounds}. */
  Screening(Lineage lineage, int size, long rounds, Random random) {
    this.lineage = lineage;
    this.size = size;
    this.rounds = Math.max(1, rounds);
    this.random = random;
  }

  @Override
  public List<Rollout> propose() {
    if (rounds == 0) {
      return List.of();
    }
    candidates = new ArrayList<>();
    if (lineage.style.triesOrigin()) {
      candidates.add(lineage.origin());
    }
    while (candidates.size() < size) {
      candidates.add(new Candidate(lineage, draw()));
    }
    return Rollout.onFreshSeeds(candidates, 1, random);
  }

  private double[] draw() {
    Style style = lineage.style;
    double ratio = style.greatestScale() / style.leastScale();
    double scale = style.leastScale() * StrictMath.pow(ratio, random.nextDouble());
    double[] point = new double[lineage.coordinates.dimension()];
    for (int i = 0; i < point.length; i++) {
      point[i] = Coordinates.fold(scale * random.nextGaussian());
    }
    return point;
  }

  @Override
  public void update() {
    Comparator<Candidate> order = Rankings.byPromise(candidates);
    candidates.sort(order);
    boolean flat = order.compare(candidates.get(0), candidates.get(size - 1)) == 0;
    rounds = flat ? rounds - 1 : 0;
  }

  @Override
  public List<Candidate> leaders() {
    return candidates;
  }
}
