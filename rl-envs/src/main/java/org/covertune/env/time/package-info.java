/** Internal, may change in any release: what is known of an episode's length. */
@NullMarked
package org.covertune.env.time;

import org.jspecify.annotations.NullMarked;
