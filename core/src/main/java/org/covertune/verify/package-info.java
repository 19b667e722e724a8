/**
 * Checks a certificate, as docs/certificate-format.md specifies. It uses nothing else of Covertune,
 * so a reviewer who reads this package need not trust the solvers.
 */
@NullMarked
package org.covertune.verify;

import org.jspecify.annotations.NullMarked;
