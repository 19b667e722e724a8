/**
 * Internal: the interface of a search over policies, and what a search is given. Searches know
 * nothing of environments or files.
 */
@NullMarked
package org.covertune.train.search;

import org.jspecify.annotations.NullMarked;
