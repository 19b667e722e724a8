/**
 * Internal, may change in any release: the search for functions that are noisy or move in steps, by
 * Gaussian processes of their values.
 */
@NullMarked
package org.covertune.strategy.regression;

import org.jspecify.annotations.NullMarked;
