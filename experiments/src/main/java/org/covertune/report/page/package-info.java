/**
 * Internal, may change in any release: a self-contained HTML page of text, tables and charts. It
 * knows nothing of optimization, and it is the only place where text becomes markup.
 */
@NullMarked
package org.covertune.report.page;

import org.jspecify.annotations.NullMarked;
