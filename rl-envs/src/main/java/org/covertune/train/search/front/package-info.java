/** Internal, may change in any release: the trade-off between a return and a cost. */
@NullMarked
package org.covertune.train.search.front;

import org.jspecify.annotations.NullMarked;
