/**
 * Internal, may change in any release: the search for functions that are noisy, move in steps, fail
 * in a region or have several objectives, by Gaussian processes of their values.
 */
@NullMarked
package org.covertune.strategy.regression;

import org.jspecify.annotations.NullMarked;
