/** Searches over the whole range of the parameters of the user's own controller. */
@NullMarked
package org.covertune.train.search.controller;

import org.jspecify.annotations.NullMarked;
