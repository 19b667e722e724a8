/** Internal: quadratic models of values near a point, and the best step that they allow. */
@NullMarked
package org.covertune.strategy.interpolation;

import org.jspecify.annotations.NullMarked;
