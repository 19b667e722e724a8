/** The search that trains a policy against a critic of real steps. */
@NullMarked
package org.covertune.train.search.critic;

import org.jspecify.annotations.NullMarked;
