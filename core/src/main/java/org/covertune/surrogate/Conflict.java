package org.covertune.surrogate;

import org.covertune.problem.Curvature;

/**
 * Two trials that contradict a function's stated curvature.
 *
 * @param needed the stated range, widened until it explains them; unknown if nothing can
 */
public record Conflict(int firstTrial, int secondTrial, Curvature needed) {}
