/** Internal, may change in any release: writes the proof of a bound as a certificate. */
@NullMarked
package org.covertune.certificate;

import org.jspecify.annotations.NullMarked;
