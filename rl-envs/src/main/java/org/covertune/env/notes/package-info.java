/** Internal, may change in any release: what an environment has to tell its user. */
@NullMarked
package org.covertune.env.notes;

import org.jspecify.annotations.NullMarked;
