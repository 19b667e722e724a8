package org.covertune.report.page;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** Numbers as people read them, the same in every locale. */
public final class Numbers {
  private Numbers() {}

  /** Six significant digits. */
  public static String format(double value) {
    return format(value, 6);
  }

  /** At most {@code digits} significant digits, with an exponent only for extreme sizes. */
  public static String format(double value, int digits) {
    return format(value, digits, RoundingMode.HALF_EVEN);
  }

  /** Rounded up or down as asked, so that a bound still holds as it is printed. */
  public static String format(double value, int digits, RoundingMode rounding) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "unknown" : value > 0 ? "infinity" : "-infinity";
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits, rounding)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < Math.max(9, digits)
        ? rounded.toPlainString()
        : rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }

  /** The digits, at least six, that tell {@code value} from others {@code resolution} away. */
  public static int digits(double value, double resolution) {
    double digits = Math.ceil(Math.log10(Math.abs(value / resolution))) + 1;
    return Double.isFinite(digits) ? (int) Math.max(6, Math.min(17, digits)) : 6;
  }

  /** A mean with its standard error, if that is known. */
  public static String estimate(double mean, int digits, double standardError) {
    return format(mean, digits)
        + (Double.isNaN(standardError) ? "" : " ± " + format(standardError, 2));
  }

  /** With commas between thousands. */
  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** Such as "1 episode" and "1,100 episodes". */
  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }
}
