/**
 * Internal, may change in any release: the map between a user's points and the coordinates in which
 * they are searched and bounded.
 */
@NullMarked
package org.covertune.coordinates;

import org.jspecify.annotations.NullMarked;
