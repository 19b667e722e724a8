package org.covertune.problem;

/** A black-box function that must be at most 0. */
public record Constraint(String name, Curvature curvature) {}
