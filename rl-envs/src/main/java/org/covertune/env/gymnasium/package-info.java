/**
 * Internal, may change in any release: runs Python environments in a child process. The protocol is
 * described in {@code covertune_bridge.py}.
 */
@NullMarked
package org.covertune.env.gymnasium;

import org.jspecify.annotations.NullMarked;
