package org.covertune;

/**
 * What a noisy function is believed to give at a point, from the evaluations around it.
 *
 * @param standardError that of the regression, which assumes a smooth function under the noise. It
 *     is 0 for a function that repeats have shown to be exact, and infinite before the third
 *     evaluation
 */
public record Estimate(double value, double standardError) {}
