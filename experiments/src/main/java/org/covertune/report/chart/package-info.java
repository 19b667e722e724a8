/** Internal, may change in any release: the charts of an optimizer's run. */
@NullMarked
package org.covertune.report.chart;

import org.jspecify.annotations.NullMarked;
