package org.covertune.verify;

import java.util.List;
import java.util.Locale;

/** Internal, may change in any release: sizes that keep a check within minutes and 1 GB. */
public final class Limits {
  public static final int PARTS = 2_000_000;

  /** Of the splits that lead to one part. */
  public static final int DEPTH = 5_000;

  /** Of the numbers, keys and brackets outside the partition, and in any one part. */
  public static final int ITEMS = 5_000_000;

  static final int VARIABLES = 2_000;
  static final int ITEMS_IN_PART = 100_000;
  static final int BYTES = 1 << 30;

  /** Of the partition's items, with a part's rows and balls, times the variables. */
  static final double WORK = 1e9;

  private static final double COMPARISONS = 2e10;

  /** A proof is too large, which says nothing of whether it holds. */
  public static final class Exceeded extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public Exceeded(String message) {
      super(message);
    }
  }

  private Limits() {}

  public static void require(double count, double limit, String unit) {
    if (count > limit) {
      throw new Exceeded(
          String.format(Locale.ROOT, "the certificate is past the limit of %,.0f %s", limit, unit));
    }
  }

  static void requireFewComparisons(List<Field> evaluations, Statement statement) {
    double sloped =
        evaluations.stream()
            .filter(
                each -> each.get("probes").exists() || each.json().findValue("gradient") != null)
            .count();
    require(
        (sloped * statement.functions.size() + statement.walls.size())
            * evaluations.size()
            * statement.dimension,
        COMPARISONS,
        "comparisons, which are gradients times evaluations times variables");
  }
}
