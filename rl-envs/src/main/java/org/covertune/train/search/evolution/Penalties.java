package org.covertune.train.search.evolution;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;
import org.covertune.train.search.Margin;

/**
 * Folds the constraints into one score for evolution. Each value is measured in its spread within a
 * group, so units do not matter, and a violation decides alone where the return is flat.
 *
 * <p>A constraint is on the mean, so no single episode shows that it is violated. Its weight
 * therefore rises while the mean violates it and falls otherwise, until the two balance: an
 * adaptive penalty, as in Hadj-Alouane and Bean, "A Genetic Algorithm for the Multiple-Choice
 * Integer Program", Operations Research 45(1), 1997.
 */
final class Penalties {
  /**
   * A weight stays where it can come back within a few generations when the mean crosses a limit.
   */
  private static final double LEAST_WEIGHT = 0.5;

  private static final double GREATEST_WEIGHT = 20;

  /** A weight moves fast at first, as a small budget needs, and then steadies. */
  private static final double FIRST_RATE = 0.6;

  private static final double LEAST_RATE = 0.2;

  /**
   * The search aims this share of the difference between two seeds inside a limit, so that its
   * finalists can pass a race.
   */
  private static final double MARGIN = 0.15;

  /** The share of a running average that each generation replaces, as spreads shrink in a run. */
  private static final double MEMORY = 0.15;

  /** Keeps one costly seed from throwing the mean far off. */
  private static final double GREATEST_SAY = 1.2;

  /** How much the spread of a group's penalties adds to its say. */
  private static final double PRESSURE = 0.25;

  private final List<Term> terms = new ArrayList<>();
  private final Average usualPressure = new Average();

  /**
   * The scores of individuals that ran on one seed, which compare only with each other.
   *
   * @param say how far the group may move the mean, about 1 on average. Ranks forget sizes: without
   *     this, the seeds on which a cost is never paid would outvote the few on which it is high.
   */
  @SuppressWarnings("ArrayRecordComponent") // Handed on once, within the package.
  record Scores(double[] values, double say) {}

  Penalties(List<Margin> margins) {
    for (int k = 1; k <= margins.size(); k++) {
      terms.add(new Term(k, margins.get(k - 1)));
    }
  }

  /** Scores one generation with a share of the penalty, and learns from it. */
  List<Scores> score(List<List<Individual>> groups, double share) {
    double unit = Spread.unit(spread(groups, 0));
    terms.forEach(term -> term.learn(groups));
    double[][] values = new double[groups.size()][];
    double[] pressures = new double[groups.size()];
    for (int g = 0; g < values.length; g++) {
      List<Individual> group = groups.get(g);
      double[] penalties = new double[group.size()];
      values[g] = new double[group.size()];
      for (int i = 0; i < penalties.length; i++) {
        Individual individual = group.get(i);
        penalties[i] = share * of(individual);
        values[g][i] =
            individual.failed() > 0
                ? Double.NEGATIVE_INFINITY
                : individual.mean(0) / unit - penalties[i];
      }
      pressures[g] = 1 + PRESSURE * Spread.of(penalties);
    }
    double usual = usualPressure.add(Statistics.mean(pressures));
    List<Scores> scores = new ArrayList<>();
    for (int g = 0; g < values.length; g++) {
      scores.add(new Scores(values[g], Math.min(GREATEST_SAY, pressures[g] / usual)));
    }
    return scores;
  }

  /** The whole penalty, at the present weights. */
  private double of(Individual individual) {
    double sum = 0;
    for (Term term : terms) {
      sum += term.penalty(individual);
    }
    return Math.min(sum, Magnitude.LARGEST);
  }

  private static double spread(List<List<Individual>> groups, int index) {
    double sum = 0;
    for (List<Individual> group : groups) {
      sum += Spread.of(Individual.means(group, index));
    }
    return sum / groups.size();
  }

  private static final class Term {
    private final int index;
    private final Margin margin;
    private final Average spread = new Average();

    /** How far the mean changes from one seed to the next. */
    private final Average noise = new Average();

    private double unit = 1;
    private double lastMean = Double.NaN;
    private double weight = 1;

    /** The excess from which an episode pays. */
    private double threshold;

    Term(int index, Margin margin) {
      this.margin = margin;
      this.index = index;
    }

    double penalty(Individual individual) {
      return weight * Math.max(0, individual.mean(index) - threshold) / unit;
    }

    void learn(List<List<Individual>> groups) {
      double level = 0;
      double change = 0;
      for (List<Individual> group : groups) {
        double[] values = Individual.means(group, index);
        double mean = values.length == 0 ? 0 : Statistics.mean(values);
        change += Double.isNaN(lastMean) ? 0 : Math.abs(mean - lastMean) / groups.size();
        level += mean / groups.size();
        lastMean = mean;
      }
      if (margin.hasShare()) {
        double[] all = Individual.means(groups.stream().flatMap(List::stream).toList(), index);
        if (all.length > 0) {
          level = margin.level(all);
          threshold = margin.tailStart(all);
        }
      }
      double present = spread(groups, index);
      // The average makes a seed with a high cost stand out; the present spread keeps the penalty
      // in proportion to the return where both flatten.
      unit = Spread.unit(Math.min(spread.add(present), present));
      noise.add(change);
      double excess = level + MARGIN * noise.value;
      double signal = excess / Spread.unit(spread.value + noise.value / Math.sqrt(groups.size()));
      double rate = Math.max(LEAST_RATE, FIRST_RATE / Math.sqrt((double) noise.count));
      weight *= StrictMath.exp(rate * Spread.clamp(signal, 4));
      weight = Spread.clamp(weight, LEAST_WEIGHT, GREATEST_WEIGHT);
    }
  }

  /** The mean of the first values, and later an average that forgets. */
  private static final class Average {
    private double value;
    private long count;

    double add(double next) {
      count++;
      value += Math.max(MEMORY, 1.0 / count) * (next - value);
      return value;
    }
  }
}
