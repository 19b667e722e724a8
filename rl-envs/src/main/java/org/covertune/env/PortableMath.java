package org.covertune.env;

/**
 * Sine, cosine and tanh that give the same bits on every JVM and processor, within 1e-15 of the
 * true values.
 *
 * <p>{@link Math} may differ in the last bit between machines, which an episode amplifies. {@link
 * StrictMath} does not, but on Java 17 each call crosses into native code and costs more than a
 * whole step of a small environment. These use only IEEE arithmetic.
 */
public final class PortableMath {
  /** Adding this rounds to an integer, which then sits in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  private static final int ANGLES = 256;
  private static final double MAX_REDUCED_ANGLE = 1e4;

  // Each step is split in two, and the high part is short enough for its multiples to be exact.
  private static final double ANGLE_STEP_HIGH = 0x1.921fb544p2 / ANGLES;
  private static final double ANGLE_STEP_LOW = 0x1.0b4611a626331p-32 / ANGLES;
  private static final double[] SINES = new double[ANGLES];

  /** Past this, tanh rounds to 1. */
  private static final int TANH_SATURATION = 20;

  private static final int TANH_STEPS = 64;
  private static final double[] TANHS = new double[2 * TANH_SATURATION * TANH_STEPS + 1];

  static {
    for (int i = 0; i < ANGLES; i++) {
      double high = i * ANGLE_STEP_HIGH;
      double low = i * ANGLE_STEP_LOW;
      SINES[i] = i % (ANGLES / 2) == 0 ? 0 : StrictMath.sin(high) + low * StrictMath.cos(high);
    }
    for (int i = 0; i < TANHS.length; i++) {
      TANHS[i] = StrictMath.tanh((double) i / TANH_STEPS - TANH_SATURATION);
    }
  }

  private PortableMath() {}

  /** Returns the sine. */
  public static double sin(double x) {
    return Math.abs(x) < MAX_REDUCED_ANGLE ? shiftedSine(x, 0) : StrictMath.sin(x);
  }

  /** Returns the cosine. */
  public static double cos(double x) {
    return Math.abs(x) < MAX_REDUCED_ANGLE ? shiftedSine(x, ANGLES / 4) : StrictMath.cos(x);
  }

  /** The angle-sum formula around the nearest tabulated angle, with series for the rest. */
  private static double shiftedSine(double x, int shift) {
    double rounded = x * (ANGLES / (2 * Math.PI)) + ROUNDER;
    int index = (int) Double.doubleToRawLongBits(rounded) + shift;
    double steps = rounded - ROUNDER;
    double r = x - steps * ANGLE_STEP_HIGH - steps * ANGLE_STEP_LOW;
    double r2 = r * r;
    double sinR = r + r * r2 * (-1.0 / 6 + r2 * (1.0 / 120));
    double cosRMinusOne = -0.5 * r2 + r2 * r2 * (1.0 / 24 - r2 * (1.0 / 720));
    double sin = SINES[index & (ANGLES - 1)];
    double cos = SINES[(index + ANGLES / 4) & (ANGLES - 1)];
    return sin + (sin * cosRMinusOne + cos * sinR);
  }

  /** Returns the hyperbolic tangent. */
  public static double tanh(double x) {
    if (!(Math.abs(x) < TANH_SATURATION)) {
      return Math.signum(x);
    }
    // The addition formula around the nearest tabulated point, with tanh(r) as a Pade fraction.
    double rounded = x + ROUNDER / TANH_STEPS;
    double t = TANHS[(int) Double.doubleToRawLongBits(rounded) + TANH_SATURATION * TANH_STEPS];
    double r = x - (rounded - ROUNDER / TANH_STEPS);
    double r2 = r * r;
    double above = r * (15 + r2);
    double below = 15 + 6 * r2;
    return t + (1 - t * t) * above / (below + t * above);
  }
}
