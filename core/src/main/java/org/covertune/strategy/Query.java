package org.covertune.strategy;

import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/** A point that a strategy wants evaluated. Queries are told apart by identity. */
public final class Query {
  public final double[] x;

  /** False if the values are enough, which saves the probes of finite differences. */
  public final boolean needsGradients;

  /** The values at the point, if only its gradients are wanted. */
  public final @Nullable Measurement known;

  Query(double[] x, boolean needsGradients) {
    this.x = x;
    this.needsGradients = needsGradients;
    known = null;
  }

  Query(Measurement known) {
    x = known.x;
    needsGradients = true;
    this.known = known;
  }
}
