package org.covertune.policy;

/** What {@link Policy#export} can write, in either {@link PolicyPrecision}. */
public enum PolicyFormat {
  /** A graph from {@code observation}, of shape {@code [n, inputs]}, to {@code action}. */
  ONNX,
  /**
   * A file of C99 that defines {@code void policy_act(const float *observation, float *action)}, or
   * the same for {@code double}, and beside it a header for C and C++.
   */
  C
}
