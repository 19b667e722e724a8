package org.covertune.train;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.covertune.policy.Actor;
import org.covertune.policy.Params;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Request;
import org.covertune.train.session.AskedLines;
import org.jspecify.annotations.Nullable;

/** An episode that a {@link TrainingSession} wants run. Immutable. */
public final class AskedEpisode {
  private final Request request;
  private final Policy policy;

  AskedEpisode(Request request, Policy policy) {
    this.request = request;
    this.policy = policy;
  }

  /** The number to tell it by. */
  public int number() {
    return request.number();
  }

  /**
   * What should decide the start and whatever else is random. Policies are compared on the same
   * seeds, so a rig that cannot follow it needs more episodes.
   */
  public long seed() {
    return request.seed();
  }

  /** The policy to run. */
  public Policy policy() {
    return policy.withParameters(request.parameters());
  }

  /**
   * The values to give your own controller.
   *
   * @throws IllegalStateException if the session trains a network
   */
  public Params params() {
    return policy()
        .params()
        .orElseThrow(
            () -> new IllegalStateException("This session trains a network. Run policy().actor()"));
  }

  /**
   * The noise of a step, counted from 0, for {@link Actor#act(double[], double[])}; null if the
   * step has none.
   */
  public double @Nullable [] actionNoise(int step) {
    double[] noise = request.noise(step);
    return noise == null ? null : noise.clone();
  }

  /**
   * The line that {@code ask} prints.
   *
   * @throws IllegalArgumentException if the policy has other than dense tanh and linear layers
   */
  public ObjectNode toJson() {
    return AskedLines.write(request, policy);
  }
}
