/** Internal, may change in any release: writing a policy's files. */
@NullMarked
package org.covertune.policy.files;

import org.jspecify.annotations.NullMarked;
