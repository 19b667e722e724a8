/** Internal, may change in any release: the geometry of a domain. */
@NullMarked
package org.covertune.problem.geometry;

import org.jspecify.annotations.NullMarked;
