package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.regression.Gaps.Box;

/**
 * The volume by which a point is expected to enlarge what a front dominates. The objectives'
 * forecasts are independent, so each box of the {@link Gaps} adds a product. Immutable.
 */
final class HypervolumeGain {
  /** Student's t with 4 degrees of freedom, times this, is close to normal but for its tails. */
  private static final double SCALE = 0.75;

  /** One objective's side of a box, with its ends warped too, and the warp's slope at the top. */
  private record Side(double lower, double upper, double from, double to, double slope) {}

  private final List<FittedProcess> processes = new ArrayList<>();
  private final List<Warp> warps = new ArrayList<>();
  private final Side[][] boxes;
  private final double[] units;

  /** The units are the objectives' ranges, in which no product overflows. */
  HypervolumeGain(View view, int[] objectives, List<Box> gaps, double[] units) {
    this.units = units;
    for (int function : objectives) {
      processes.add(view.processes.get(function));
      warps.add(view.warps.get(function));
    }
    boxes = new Side[gaps.size()][objectives.length];
    for (int b = 0; b < boxes.length; b++) {
      Box box = gaps.get(b);
      Arrays.setAll(boxes[b], k -> side(warps.get(k), box.lower()[k], box.upper()[k]));
    }
  }

  /** The gain's logarithm. */
  double at(double[] point) {
    double[] volumes = Vectors.filled(boxes.length, 1);
    double lesson = 0;
    for (int k = 0; k < units.length; k++) {
      Forecast forecast = processes.get(k).at(point);
      double value = warps.get(k).invert(forecast.mean());
      for (int b = 0; b < boxes.length; b++) {
        volumes[b] *= covered(boxes[b][k], forecast, value) / units[k];
      }
      lesson = Math.max(lesson, processes.get(k).lesson(forecast));
    }
    return StrictMath.log(Arrays.stream(volumes).sum() * lesson);
  }

  private static Side side(Warp warp, double lower, double upper) {
    return new Side(lower, upper, warp.apply(lower), warp.apply(upper), warp.slope(upper));
  }

  /** The length of a side that is expected to lie above the value. */
  private static double covered(Side side, Forecast forecast, double value) {
    double deviation = SCALE * forecast.deviation();
    double share = below((side.to - forecast.mean()) / deviation);
    if (side.lower > Double.NEGATIVE_INFINITY) {
      share -= below((side.from - forecast.mean()) / deviation);
    }
    // The warp is taken as straight over the part that is likely to be covered.
    double warped = side.to - Math.max(side.from, forecast.mean());
    double slope = warped > 1e-6 ? (side.upper - Math.max(side.lower, value)) / warped : side.slope;
    return Math.max(0, share * deviation * slope);
  }

  /** How far a draw of Student's t is below {@code z} on average, where above counts as 0. */
  private static double below(double z) {
    double root = Math.sqrt(z * z + 4);
    double sum = z < 0 ? 4 / (root - z) : z + root;
    return sum * sum / (4 * root);
  }
}
