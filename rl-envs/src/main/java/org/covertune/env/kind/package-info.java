/** Internal: the ways to name an environment by a prefix, in one class a kind. */
@NullMarked
package org.covertune.env.kind;

import org.jspecify.annotations.NullMarked;
