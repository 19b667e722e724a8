/** Policies: small networks from observations to actions, their evaluation and their files. */
@NullMarked
package org.covertune.policy;

import org.jspecify.annotations.NullMarked;
