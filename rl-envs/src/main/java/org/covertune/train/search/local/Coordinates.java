package org.covertune.train.search.local;

import java.util.List;
import java.util.Random;

/**
 * How a local search sees policies. A distance of 1 between two places stands for a gain that
 * differs by a factor of e, or for a like change of the actions.
 */
interface Coordinates {

  double[] place(double[] parameters);

  /** The vector along which parameters are moved. */
  double[] vector(double[] parameters);

  /** The nearest parameters that can run. */
  double[] parameters(double[] vector);

  /** Changes of a policy's vector that each move its place by about 1. */
  List<double[]> directions(double[] parameters, double reach, Random random);

  /** The policies that differ in one whole step or one choice, and are not yet tried that way. */
  default List<double[]> jumps(double[] parameters, List<Trial> trials) {
    return List.of();
  }
}
