/**
 * Internal: arithmetic that knows nothing of problems or policies. It holds vectors, convex sets
 * and quadratic programs, Gaussian processes, dense networks with their gradients, and statistics.
 */
@NullMarked
package org.covertune.numerics;

import org.jspecify.annotations.NullMarked;
