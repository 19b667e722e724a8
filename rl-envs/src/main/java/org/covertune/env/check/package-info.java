/** Finds what is wrong with an environment: start at {@link org.covertune.env.check.EnvCheck}. */
@NullMarked
package org.covertune.env.check;

import org.jspecify.annotations.NullMarked;
