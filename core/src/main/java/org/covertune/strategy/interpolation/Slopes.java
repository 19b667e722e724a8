package org.covertune.strategy.interpolation;

/**
 * Each function's slope along a unit direction, at a place. A quadratic's chord has the slope of
 * its middle, so values and gradients both take this form. Places and lengths are in radii.
 *
 * @param distance from the center to the point that was evaluated
 * @param length of the chord; 0 for a gradient
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
record Slopes(
    double[] direction, double[] place, double distance, double length, double[] values) {}
