/** Internal, may change in any release: one class a command. */
@NullMarked
package org.covertune.cli;

import org.jspecify.annotations.NullMarked;
