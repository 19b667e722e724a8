/** HTML reports of studies and training runs. Start at {@link org.covertune.report.Report}. */
@NullMarked
package org.covertune.report;

import org.jspecify.annotations.NullMarked;
