/** Gymnasium-shaped environments and their spaces. */
@NullMarked
package org.covertune.env;

import org.jspecify.annotations.NullMarked;
