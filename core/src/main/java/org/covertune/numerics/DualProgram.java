package org.covertune.numerics;

import java.util.Arrays;

/**
 * Weighs a few vectors: maximizes {@code sum w_i gain_i + tilt . y - sum metric_j y_j^2 / 2}, where
 * {@code y = sum w_i vector_i}. No weight is negative, and those of the shares sum to 1.
 *
 * <p>This is the dual of a convex quadratic program: each share is a plane of an objective that is
 * their maximum, and each other vector is a limit's normal. Every such program is solved here.
 *
 * <p>It is an active-set method, which goes on from its last weights when vectors are added or the
 * metric changes. It runs thousands of times for one evaluation. It may stop early and need not be
 * exact: callers check the result, or use the weights in ways that are valid for any.
 */
public final class DualProgram {
  /** Added to a pivot as a share of its size, so that dependent vectors give a long step. */
  private static final double RIDGE = 1e-13;

  /** A vector enters only if it gains more than this share of the terms of its gain. */
  private static final double LEAST_GAIN = 1e-13;

  private final int dimension;
  private double[][] vectors = new double[32][];
  private double[] gains = new double[32];
  private boolean[] isShare = new boolean[32];
  private int count;

  /** The vectors that have weight. The first is a share, which takes what the others leave. */
  private final int[] active;

  private final double[] weights;
  private int size;

  private final double[] sum;

  /** The derivative of the objective by {@link #sum}. */
  private final double[] prices;

  // For Newton's step on the active weights.
  private final double[][] edges;
  private final double[][] factor;
  private final double[] step;

  /**
   * The first vector must be a share.
   *
   * @param mostWeighted no more vectors than this get weight, which bounds the work
   */
  public DualProgram(int dimension, int mostWeighted) {
    this.dimension = dimension;
    // At most one more than the dimension are independent, and one more has just entered.
    int most = Math.min(dimension + 2, mostWeighted);
    active = new int[most];
    weights = new double[most];
    weights[0] = 1;
    size = 1;
    sum = new double[dimension];
    prices = new double[dimension];
    edges = new double[most][dimension];
    factor = new double[most][most];
    step = new double[most];
  }

  /**
   * The best weights where none is a share. They are the multipliers of a quadratic program whose
   * limits have these normals, and are exceeded by so much at its unconstrained minimum.
   */
  public static double[] multipliers(
      double[][] normals, double[] excesses, double[] metric, double[] tilt) {
    DualProgram program = new DualProgram(metric.length, normals.length + 1);
    program.add(new double[metric.length], 0, true);
    for (int k = 0; k < normals.length; k++) {
      program.add(normals[k], excesses[k], false);
    }
    program.solve(metric, tilt);
    double[] multipliers = new double[normals.length];
    for (int k = 1; k < program.size; k++) {
      multipliers[program.active[k] - 1] = program.weights[k];
    }
    return multipliers;
  }

  public void add(double[] vector, double gain, boolean share) {
    if (count == gains.length) {
      vectors = Arrays.copyOf(vectors, 2 * count);
      gains = Arrays.copyOf(gains, 2 * count);
      isShare = Arrays.copyOf(isShare, 2 * count);
    }
    vectors[count] = vector;
    gains[count] = gain;
    isShare[count++] = share;
  }

  /** How many vectors have weight. */
  public int size() {
    return size;
  }

  /** The number, in the order of adding, of the {@code k}th that has weight. */
  public int index(int k) {
    return active[k];
  }

  public double weight(int k) {
    return weights[k];
  }

  /** The weighted sum {@code y}. The array is reused. */
  public double[] sum() {
    return sum;
  }

  public void solve(double[] metric, double[] tilt) {
    for (int round = 0; round < 4 * active.length; round++) {
      do {
        price(metric, tilt);
      } while (size > 1 && !ascend(metric));
      price(metric, tilt);
      int entering = size == active.length ? -1 : mostGainful();
      if (entering < 0) {
        return;
      }
      active[size] = entering;
      weights[size++] = 0;
    }
  }

  private void price(double[] metric, double[] tilt) {
    for (int j = 0; j < dimension; j++) {
      double total = 0;
      for (int k = 0; k < size; k++) {
        total += weights[k] * vectors[active[k]][j];
      }
      sum[j] = total;
      prices[j] = tilt[j] - metric[j] * total;
    }
  }

  /** The objective's derivative by one weight. */
  private double marginal(int index) {
    double[] vector = vectors[index];
    double total = gains[index];
    for (int j = 0; j < dimension; j++) {
      total += vector[j] * prices[j];
    }
    return total;
  }

  private int mostGainful() {
    double level = marginal(active[0]);
    int entering = -1;
    double most = 0;
    for (int i = 0; i < count; i++) {
      double gain = marginal(i) - (isShare[i] ? level : 0);
      if (gain > most
          && gain > LEAST_GAIN * (Math.abs(gains[i]) + (isShare[i] ? Math.abs(level) : 0))
          && !isActive(i)) {
        most = gain;
        entering = i;
      }
    }
    return entering;
  }

  private boolean isActive(int index) {
    for (int k = 0; k < size; k++) {
      if (active[k] == index) {
        return true;
      }
    }
    return false;
  }

  /** Takes Newton's step. Returns false if a weight reached 0 on the way, and drops its vector. */
  private boolean ascend(double[] metric) {
    newton(metric);
    double length = 1;
    int leaving = -1;
    for (int k = 0; k < size; k++) {
      if (!Double.isFinite(step[k])) {
        return true;
      } else if (weights[k] + length * step[k] < 0) {
        length = -weights[k] / step[k];
        leaving = k;
      }
    }
    for (int k = 0; k < size; k++) {
      weights[k] = Math.max(0, weights[k] + length * step[k]);
    }
    if (leaving >= 0) {
      drop(leaving);
    }
    return leaving < 0;
  }

  /** Sets {@link #step} by Cholesky's method, with the first weight eliminated. */
  private void newton(double[] metric) {
    double[] first = vectors[active[0]];
    double level = marginal(active[0]);
    for (int p = 1; p < size; p++) {
      double[] vector = vectors[active[p]];
      boolean share = isShare[active[p]];
      double[] edge = edges[p];
      for (int j = 0; j < dimension; j++) {
        edge[j] = share ? vector[j] - first[j] : vector[j];
      }
      double[] row = factor[p];
      double rest = marginal(active[p]) - (share ? level : 0);
      for (int q = 1; q <= p; q++) {
        double product = 0;
        for (int j = 0; j < dimension; j++) {
          product += metric[j] * edge[j] * edges[q][j];
        }
        double entry = product;
        for (int k = 1; k < q; k++) {
          entry -= row[k] * factor[q][k];
        }
        if (q < p) {
          row[q] = entry / factor[q][q];
          rest -= row[q] * step[q];
        } else {
          row[p] = Math.sqrt(Math.max(entry, RIDGE * product) + 1e-100 * Math.abs(rest) + 1e-300);
        }
      }
      step[p] = rest / row[p];
    }
    step[0] = 0;
    for (int p = size - 1; p > 0; p--) {
      for (int k = p + 1; k < size; k++) {
        step[p] -= factor[k][p] * step[k];
      }
      step[p] /= factor[p][p];
      step[0] -= isShare[active[p]] ? step[p] : 0;
    }
  }

  private void drop(int leaving) {
    int hole = leaving;
    for (int k = 1; hole == 0; k++) {
      if (isShare[active[k]]) {
        active[0] = active[k];
        weights[0] = weights[k];
        hole = k;
      }
    }
    size--;
    active[hole] = active[size];
    weights[hole] = weights[size];
  }
}
