package org.covertune.policy;

/** What {@link Policy#export} can write. Both compute in single precision. */
public enum PolicyFormat {
  /** A graph from the float {@code observation} of shape {@code [n, inputs]} to {@code action}. */
  ONNX,
  /**
   * One file of C99 that defines {@code void policy_act(const float *observation, float *action)}.
   */
  C
}
