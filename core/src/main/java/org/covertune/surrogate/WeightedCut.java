package org.covertune.surrogate;

import org.covertune.numerics.Quadratic;

/**
 * A term of a weighted sum: a wall, or the cut of one reading, whose gradient's array it shares.
 */
record WeightedCut(Quadratic cut, double weight) {}
