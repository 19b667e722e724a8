/** Internal, may change in any release: the rules that choose queries. */
@NullMarked
package org.covertune.strategy;

import org.jspecify.annotations.NullMarked;
