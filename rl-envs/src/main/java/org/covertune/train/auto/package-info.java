/**
 * Internal, may change in any release: the search behind the {@code auto} strategy for episodes. It
 * sees parameters, seeds and numbers, and knows nothing of environments or policies.
 */
@NullMarked
package org.covertune.train.auto;

import org.jspecify.annotations.NullMarked;
