package org.covertune.strategy;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.jspecify.annotations.Nullable;

/**
 * Tells noise and rounding from smoothness by a few points on a line, as close together as a finite
 * difference's. There a smooth function is a line or a parabola to many digits. It follows Moré and
 * Wild, "Estimating Computational Noise", SIAM J. Sci. Comput., 2011. The line is at random, as a
 * user's start or a minimum may well be a kink.
 */
final class TextureCheck {
  /**
   * In strides. The gaps share no small ratio, which rounded values could match by chance. The last
   * is for an objective that has not moved at all.
   */
  private static final double[] PLACES = {0, 101, 257, 431, 2_000_003};

  /** As a share of the way between two random points. */
  private static final double STRIDE = 1e-8;

  /** A function is smooth if a line, or else a parabola, misses by this share of its change. */
  private static final double SMOOTH = 3e-4;

  /** A miss below this share of a value is the rounding of any computation. */
  static final double ARITHMETIC = 1e-12;

  /** A line is given up where a point fails, so many times. */
  private static final int TRIES = 3;

  /** A value of at most so many digits was probably rounded. */
  private static final int FEW_DIGITS = 10;

  /** A slope that would change a value so many times over across the box is probably noise. */
  private static final double STEEP = 300;

  private final Model model;
  private final CoordinateMap coordinates;
  private final Occupancy occupancy;
  private final List<Query> asked = new ArrayList<>();
  private final @Nullable Measurement[] results = new Measurement[PLACES.length];
  private double[] stride = {};
  private int wanted = 3;
  private int tries;
  private boolean isDone;

  TextureCheck(Model model, CoordinateMap coordinates, Occupancy occupancy) {
    this.model = model;
    this.coordinates = coordinates;
    this.occupancy = occupancy;
    // Where no line is sure to have room, or nothing is gained by smoothness, repeats find noise.
    isDone = Double.isFinite(coordinates.count()) || coordinates.isRestricted() || model.hasFront();
  }

  /** Whether one set of differences is reason enough to check at once. */
  static boolean looksRough(Measurement differenced, Bounds box) {
    for (int k = 0; k < differenced.values.length; k++) {
      double value = differenced.values[k];
      double change = Vectors.norm(box.timesWidths(differenced.gradient(k)));
      boolean isShort = value == (float) value || decimal(value).precision() <= FEW_DIGITS;
      if (value != 0
          && (change > STEEP * Math.abs(value) || (isShort && value != Math.rint(value)))) {
        return true;
      }
    }
    return Vectors.norm(differenced.gradient(0)) == 0;
  }

  boolean isDone() {
    return isDone || model.isNoisy();
  }

  /** Null if it is done, or waits for results. */
  @Nullable Query ask() {
    if (isDone() || asked.size() == wanted) {
      return null;
    }
    double[] point =
        asked.isEmpty()
            ? begin()
            : model.region().admit(Vectors.plus(asked.get(0).x, PLACES[asked.size()], stride));
    asked.add(new Query(point, false));
    return asked.get(asked.size() - 1);
  }

  /** Says whether the query was its own. */
  boolean tell(Query query, @Nullable Measurement result) {
    int index = asked.indexOf(query);
    if (index >= 0 && result == null) {
      asked.clear();
      Arrays.fill(results, null);
      wanted = 3;
      isDone = ++tries == TRIES;
    } else if (index >= 0) {
      results[index] = result;
      if (Arrays.stream(results, 0, wanted).allMatch(Objects::nonNull)) {
        judge();
      }
    }
    return index >= 0;
  }

  private double[] begin() {
    double[] start = coordinates.nearest(place());
    double[] toward = Vectors.plus(occupancy.sample(), -1, start);
    stride = new double[start.length];
    for (int i = 0; i < stride.length; i++) {
      // Whole units of the last place keep the points exactly in line.
      double unit = 2 * Math.ulp(start[i]);
      stride[i] =
          coordinates.axes().get(i).variable().isDiscrete()
              ? 0
              : Math.copySign(unit * Math.ceil(STRIDE * Math.abs(toward[i]) / unit), toward[i]);
    }
    return start;
  }

  /** At random, and after each failure closer to a point that has not failed. */
  private double[] place() {
    double[] sample = occupancy.sample();
    return tries == 0 || model.measurements().isEmpty()
        ? sample
        : Vectors.toward(model.measurements().get(0).x, sample, Math.scalb(1.0, -3 * tries));
  }

  private void judge() {
    List<double[]> functions =
        IntStream.range(0, model.functions().size()).mapToObj(this::values).toList();
    double[] objective = functions.get(0);
    boolean isLevel = change(Arrays.copyOf(objective, Math.min(wanted, 4))) == 0;
    List<double[]> rough = functions.stream().filter(TextureCheck::isRough).toList();
    if (wanted == PLACES.length) {
      isDone = true;
      model.notice(change(objective) > floor(objective) ? Texture.STEPPED : Texture.SMOOTH);
    } else if (wanted == 4 && !rough.isEmpty()) {
      isDone = true;
      model.notice(
          rough.stream().allMatch(TextureCheck::isRounded) ? Texture.STEPPED : Texture.NOISY);
    } else if (isLevel || !rough.isEmpty()) {
      wanted++;
    } else {
      isDone = true;
    }
  }

  private double[] values(int function) {
    return Arrays.stream(results, 0, wanted)
        .mapToDouble(each -> Objects.requireNonNull(each).values[function])
        .toArray();
  }

  private static boolean isRough(double[] values) {
    double allowed = SMOOTH * change(values);
    return miss(values) > Math.max(allowed, floor(values));
  }

  /** Whether they only rise or only fall, and their last digit explains the miss. */
  private static boolean isRounded(double[] values) {
    double travel =
        IntStream.range(1, values.length)
            .mapToDouble(i -> Math.abs(values[i] - values[i - 1]))
            .sum();
    boolean areFloats = Arrays.stream(values).allMatch(value -> value == (float) value);
    double digit =
        Arrays.stream(values).map(value -> decimal(value).ulp().doubleValue()).min().orElseThrow();
    double quantum = Math.max(digit, areFloats ? Math.ulp((float) values[0]) : 0);
    return travel <= 1.001 * Math.abs(values[values.length - 1] - values[0])
        && miss(values) <= quantum;
  }

  /** The highest divided difference, in the units of one value's error. */
  private static double miss(double[] values) {
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < values.length; i++) {
      double weight = 1;
      for (int j = 0; j < values.length; j++) {
        weight /= j == i ? 1 : PLACES[i] - PLACES[j];
      }
      sum += weight * (values[i] - values[0]);
      weights += Math.abs(weight);
    }
    return Math.abs(sum) / weights;
  }

  private static double change(double[] values) {
    return Arrays.stream(values).map(value -> Math.abs(value - values[0])).max().orElseThrow();
  }

  private static double floor(double[] values) {
    return ARITHMETIC * Math.abs(values[0]);
  }

  private static BigDecimal decimal(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros();
  }
}
