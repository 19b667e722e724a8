/** Reads and writes problem files, trial and evaluation lines, results and CSV tables. */
@NullMarked
package org.covertune.format;

import org.jspecify.annotations.NullMarked;
