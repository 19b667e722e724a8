/** What is optimized: variables, domain, curvature and evaluations. */
@NullMarked
package org.covertune.problem;

import org.jspecify.annotations.NullMarked;
