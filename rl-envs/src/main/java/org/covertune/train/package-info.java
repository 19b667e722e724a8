/**
 * Trains a policy under constraints on its episodes: start at {@link org.covertune.train.Trainer}.
 */
@NullMarked
package org.covertune.train;

import org.jspecify.annotations.NullMarked;
