/** Internal, may change in any release: cuts and the solvers that minimize them. */
@NullMarked
package org.covertune.surrogate;

import org.jspecify.annotations.NullMarked;
