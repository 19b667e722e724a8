/** Internal, may change in any release: what a validation's episodes show of a policy's limits. */
@NullMarked
package org.covertune.train.validation;

import org.jspecify.annotations.NullMarked;
