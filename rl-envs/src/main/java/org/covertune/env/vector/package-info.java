/** Internal, may change in any release: several episodes of a built-in environment in lockstep. */
@NullMarked
package org.covertune.env.vector;

import org.jspecify.annotations.NullMarked;
