package org.covertune.cli;

import java.math.BigDecimal;
import java.math.MathContext;

/** The numbers and rows of a training's summary. */
final class Figures {
  private static final int DIGITS = 4;

  private Figures() {}

  static String number(double value) {
    return number(value, DIGITS);
  }

  static String estimate(double mean, double standardError) {
    return number(mean) + error(standardError);
  }

  static String error(double standardError) {
    return Double.isFinite(standardError) ? " +/- " + number(standardError, 2) : "";
  }

  /** With enough digits that a value near a limit is not rounded to the wrong side of it. */
  static String beside(double value, double limit) {
    int digits = DIGITS;
    while (Double.isFinite(value)
        && Math.signum(Double.parseDouble(number(value, digits)) - limit)
            != Math.signum(value - limit)) {
      digits++;
    }
    return number(value, digits);
  }

  static String row(String label, String text) {
    return "  %-12s %s".formatted(label, text);
  }

  private static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return "unknown";
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
    return Math.abs(rounded.scale()) < 10 ? rounded.toPlainString() : rounded.toString();
  }
}
