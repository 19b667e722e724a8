/** What the Python package calls: a child process that answers requests on its standard pipes. */
@NullMarked
package org.covertune.python;

import org.jspecify.annotations.NullMarked;
