package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Vectors;

/**
 * Many affine functions, scanned for those that are above a level at a point. A first pass takes
 * their directions as floats, by axis in blocks, so that the compiler does several an instruction.
 * Those that it leaves in doubt are computed in full.
 */
final class Planes<T> {
  private static final int BLOCK = 256;

  /** One pass over a block's sums adds this many axes. HotSpot does not vectorize a longer loop. */
  private static final int AXES = 2;

  private final class Block {
    final float[][] directions = new float[padded][BLOCK];
    final double[] lengths = new double[BLOCK];
    final double[] constants = new double[BLOCK];
    final double[][] slopes = new double[BLOCK][];
    final List<T> owners = new ArrayList<>();
  }

  private final int padded;
  private final List<Block> blocks = new ArrayList<>();
  private final float[] cosines = new float[BLOCK];

  Planes(int dimension) {
    padded = (dimension + AXES - 1) / AXES * AXES;
  }

  void add(T owner, double[] slope, double constant) {
    if (blocks.isEmpty() || blocks.get(blocks.size() - 1).owners.size() == BLOCK) {
      blocks.add(new Block());
    }
    Block block = blocks.get(blocks.size() - 1);
    int at = block.owners.size();
    block.owners.add(owner);
    block.slopes[at] = slope;
    block.constants[at] = constant;
    block.lengths[at] = Vectors.norm(slope);
    float[] direction = direction(slope, block.lengths[at]);
    for (int axis = 0; axis < padded; axis++) {
      block.directions[axis][at] = direction[axis];
    }
  }

  /** Adds to {@code found} the owner of each function that is above {@code level} at {@code x}. */
  void above(double[] x, double level, List<T> found) {
    if (blocks.isEmpty()) {
      return;
    }
    double length = Vectors.norm(x);
    float[] direction = direction(x, length);
    double error = (padded + 2.0) * Math.ulp(1f);
    for (Block block : blocks) {
      Arrays.fill(cosines, 0);
      for (int axis = 0; axis < padded; axis += AXES) {
        addAxes(cosines, block.directions, direction, axis);
      }
      for (int at = 0; at < block.owners.size(); at++) {
        double constant = block.constants[at];
        if (constant + block.lengths[at] * length * (cosines[at] + error) > level
            && constant + Vectors.dot(block.slopes[at], x) > level) {
          found.add(block.owners.get(at));
        }
      }
    }
  }

  private float[] direction(double[] vector, double length) {
    float[] direction = new float[padded];
    for (int axis = 0; axis < vector.length && length > 0; axis++) {
      direction[axis] = (float) (vector[axis] / length);
    }
    return direction;
  }

  private static void addAxes(float[] sums, float[][] rows, float[] factors, int first) {
    float[] a = rows[first];
    float[] b = rows[first + 1];
    float forA = factors[first];
    float forB = factors[first + 1];
    for (int at = 0; at < BLOCK; at++) {
      sums[at] += forA * a[at] + forB * b[at];
    }
  }
}
