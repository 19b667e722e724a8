/**
 * A search in small steps, which can be cautious: Bayesian optimization in a trust region, on
 * shared seeds.
 */
@NullMarked
package org.covertune.train.search.local;

import org.jspecify.annotations.NullMarked;
