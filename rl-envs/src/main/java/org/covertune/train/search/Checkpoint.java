package org.covertune.train.search;

/**
 * A search's state between two of its calls. A run keeps only the latest, and may drop it.
 *
 * @param format names the search and the version of the bytes, such as {@code model 1}
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and nobody changes the array.
public record Checkpoint(String format, byte[] state) {}
