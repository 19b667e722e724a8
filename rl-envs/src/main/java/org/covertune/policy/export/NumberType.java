package org.covertune.policy.export;

/** The floating-point type of an export. Its values are held in doubles, which lose nothing. */
public enum NumberType {
  FLOAT("float", "f", Float.MAX_VALUE),
  DOUBLE("double", "", Double.MAX_VALUE);

  /** Its name in C. */
  public final String word;

  /** Ends a literal in C, and the name of a function of {@code math.h}. */
  final String suffix;

  final double largest;

  NumberType(String word, String suffix, double largest) {
    this.word = word;
    this.suffix = suffix;
    this.largest = largest;
  }

  double round(double value) {
    return this == FLOAT ? (float) value : value;
  }

  /** How far apart its values are at this size. */
  double spacing(double value) {
    return this == FLOAT ? Math.ulp((float) value) : Math.ulp(value);
  }

  double nextAfter(double value, double toward) {
    return this == FLOAT ? Math.nextAfter((float) value, toward) : Math.nextAfter(value, toward);
  }

  String literal(double value) {
    return (this == FLOAT ? Float.toString((float) value) : Double.toString(value)) + suffix;
  }
}
