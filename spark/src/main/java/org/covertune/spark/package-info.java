/** Runs episodes on an Apache Spark cluster: start at {@link org.covertune.spark.SparkRunner}. */
@NullMarked
package org.covertune.spark;

import org.jspecify.annotations.NullMarked;
