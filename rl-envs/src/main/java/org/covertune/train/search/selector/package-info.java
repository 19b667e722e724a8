/** Internal: the searches by name, and which of them gets the episodes of a budget. */
@NullMarked
package org.covertune.train.search.selector;

import org.jspecify.annotations.NullMarked;
