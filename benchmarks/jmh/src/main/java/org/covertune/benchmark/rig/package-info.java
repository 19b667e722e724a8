/**
 * Simulated rigs, each with a hand-set controller and a limit, and the benchmark that retunes them.
 */
@NullMarked
package org.covertune.benchmark.rig;

import org.jspecify.annotations.NullMarked;
