package org.covertune.policy;

/** The numbers that an {@linkplain Policy#export exported} policy takes, computes in and gives. */
public enum PolicyPrecision {
  /** 32 bits: C's {@code float}, with about 7 digits. */
  SINGLE,
  /** 64 bits, as in training: C's {@code double}, with about 16 digits. */
  DOUBLE
}
