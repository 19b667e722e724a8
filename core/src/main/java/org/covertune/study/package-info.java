/** Runs stored in one SQLite file: start at {@link org.covertune.study.Study}. */
@NullMarked
package org.covertune.study;

import org.jspecify.annotations.NullMarked;
