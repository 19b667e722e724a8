/** Evaluates the trials of a study with a Java function or with a command. */
@NullMarked
package org.covertune.process;

import org.jspecify.annotations.NullMarked;
