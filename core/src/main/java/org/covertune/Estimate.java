package org.covertune;

/**
 * What a noisy objective is believed to give at a point, from the evaluations around it.
 *
 * @param standardError that of the regression, which assumes a smooth function under the noise
 */
public record Estimate(double value, double standardError) {}
