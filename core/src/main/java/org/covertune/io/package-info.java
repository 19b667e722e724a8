/** Internal, may change in any release: writing files safely. */
@NullMarked
package org.covertune.io;

import org.jspecify.annotations.NullMarked;
