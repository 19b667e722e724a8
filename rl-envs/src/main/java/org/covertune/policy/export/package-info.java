/**
 * Internal, may change in any release: writes a dense policy for other runtimes. {@link
 * org.covertune.policy.export.Blueprint} is what each format's writer starts from.
 */
@NullMarked
package org.covertune.policy.export;

import org.jspecify.annotations.NullMarked;
