package org.covertune.strategy.regression;

/** A trial, and what a regression makes of the minimized objective there. */
public record Believed(int trial, double value, double standardError) {}
