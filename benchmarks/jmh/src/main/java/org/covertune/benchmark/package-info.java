/** Speed benchmarks and the Java side of the comparisons with other tools. */
@NullMarked
package org.covertune.benchmark;

import org.jspecify.annotations.NullMarked;
