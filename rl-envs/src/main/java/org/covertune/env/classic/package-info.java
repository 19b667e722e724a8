/**
 * Internal, may change in any release: Gymnasium's classic control tasks in Java. Make them by name
 * with {@link org.covertune.env.EnvSpec}.
 */
@NullMarked
package org.covertune.env.classic;

import org.jspecify.annotations.NullMarked;
