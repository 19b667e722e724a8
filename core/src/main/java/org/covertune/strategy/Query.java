package org.covertune.strategy;

/** A point that a strategy wants evaluated. Queries are told apart by identity. */
public final class Query {
  public final double[] x;

  /** False if the values are enough, which saves the probes of finite differences. */
  public final boolean needsGradients;

  Query(double[] x, boolean needsGradients) {
    this.x = x;
    this.needsGradients = needsGradients;
  }
}
