package org.covertune.strategy.regression;

import java.util.List;

/**
 * A trial, and what the noisy functions are believed to give at its point.
 *
 * @param values the minimized objective's, and then each constraint's
 * @param errors their standard errors, which are 0 for a function without noise
 * @param isFeasible whether the point is confirmed to keep the constraints
 */
public record Believed(int trial, List<Double> values, List<Double> errors, boolean isFeasible) {}
