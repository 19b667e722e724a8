package org.covertune.numerics;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Arithmetic on primitive arrays, for loops too hot for matrix objects. */
public final class Vectors {
  private static final int SHOWN = 8;

  private Vectors() {}

  public static double[] filled(int length, double value) {
    double[] filled = new double[length];
    Arrays.fill(filled, value);
    return filled;
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  public static double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      double difference = a[i] - b[i];
      sum += difference * difference;
    }
    return sum;
  }

  public static double distance(double[] a, double[] b) {
    return Math.sqrt(squaredDistance(a, b));
  }

  /** Adds {@code factor * b} to {@code a} in place. */
  public static void addTo(double[] a, double factor, double[] b) {
    for (int i = 0; i < a.length; i++) {
      a[i] += factor * b[i];
    }
  }

  /** Returns {@code a + factor * b}. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = a.clone();
    addTo(sum, factor, b);
    return sum;
  }

  public static double[] scaled(double factor, double[] a) {
    return plus(new double[a.length], factor, a);
  }

  /** The point that is {@code fraction} of the way from {@code from} to {@code to}. */
  public static double[] toward(double[] from, double[] to, double fraction) {
    return plus(from, fraction, plus(to, -1, from));
  }

  public static boolean isFinite(double[] a) {
    for (double value : a) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** The nearest multiple of the largest power of ten that is not above a positive {@code unit}. */
  public static double rounded(double value, double unit) {
    int places = -(int) Math.floor(StrictMath.log10(unit));
    return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_EVEN).doubleValue();
  }

  /** Six significant digits, for messages. */
  public static String format(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(6)).stripTrailingZeros();
    return Math.abs(rounded.scale()) < 10 ? rounded.toPlainString() : rounded.toString();
  }

  /** The first few entries, for messages. */
  public static String format(double[] a) {
    return Arrays.stream(a)
        .limit(SHOWN)
        .mapToObj(Vectors::format)
        .collect(Collectors.joining(", ", "[", a.length > SHOWN ? ", ...]" : "]"));
  }
}
