/** The ask/tell optimizer: start at {@link org.covertune.Optimizer}. */
@NullMarked
package org.covertune;

import org.jspecify.annotations.NullMarked;
